// UCINET's DL. Commas and equals signs count as white space, and keywords may be in any case.
//
//   DL n=3                 Or nr=2 nc=3, for rows and columns that are different vertices.
//   format = edgelist1     Or nodelist1, edgelist2, nodelist2, fullmatrix, lowerhalf, upperhalf.
//   labels: ann,bob,cy     Or "labels embedded": the data then has labels in place of numbers.
//   data:
//   1 2 0.5
//
// With nm=2 there are two graphs. Between lists they are parted by "!".

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/formats/readers/readers.h"
#include "server/formats/readers/words.h"
#include "server/formats/text.h"

namespace pathlift::formats {
namespace {

class DlWords {
 public:
  explicit DlWords(std::string_view text) : rest_(text) { SkipGap(); }

  bool done() const { return rest_.empty(); }
  bool starts_line() const { return starts_line_; }  // Of the next word.
  const char* place() const { return rest_.data(); }

  // Empty at the end. In the header a colon ends a word.
  std::string_view Next(bool header = false) {
    const size_t close = rest_.starts_with('"') ? rest_.find_first_of("\"\r\n", 1) : rest_.npos;
    const bool quoted = close != rest_.npos && rest_[close] == '"';
    size_t size = quoted ? close + 1 : 0;
    while (!quoted && size < rest_.size() && !IsGap(rest_[size]) && !(header && rest_[size] == ':'))
      ++size;
    const std::string_view word = quoted ? rest_.substr(1, size - 2) : rest_.substr(0, size);
    rest_.remove_prefix(size);
    starts_line_ = false;
    SkipGap();
    if (header && rest_.starts_with(':')) {
      rest_.remove_prefix(1);
      SkipGap();
    }
    return word;
  }
  std::string_view Peek() const { return DlWords(*this).Next(/*header=*/true); }

 private:
  static bool IsGap(char c) { return IsBlank(c) || c == ',' || c == '='; }

  void SkipGap() {
    for (; !rest_.empty() && IsGap(rest_[0]); rest_.remove_prefix(1))
      starts_line_ = starts_line_ || rest_[0] == '\n' || rest_[0] == '\r';
  }

  std::string_view rest_;
  bool starts_line_ = true;
};

// The rows or the columns.
struct DlSide {
  std::optional<uint64_t> count;
  std::vector<std::string_view> labels;
  bool embedded = false;
  std::string prefix;
  NumberedVertices numbered;
};

class DlReader {
 public:
  DlReader(const Source& source, Sink& sink) : source_(source), sink_(sink), words_(source.text) {}

  absl::Status Read() {
    if (!IsKeyword(words_.Next(/*header=*/true), {"dl"})) return Fail("expected 'DL'");
    while (!IsKeyword(words_.Peek(), {"data"})) PATHLIFT_TRY(ReadSetting());
    words_.Next(/*header=*/true);
    if (!rows_.count || !columns_.count) return Fail("the header gives neither n, nor nr and nc");
    two_mode_ = two_mode_ || *rows_.count != *columns_.count;
    // Square matrices are also declared with nr and nc.
    if (!rows_.labels.empty() && rows_.labels == columns_.labels && is_matrix()) two_mode_ = false;
    if (rows_.labels.empty() && !two_mode_) rows_.labels = columns_.labels;
    if (!two_mode_ && rows_.embedded != columns_.embedded)
      return Fail("labels are embedded on one side only; embed them on both");
    PATHLIFT_TRY(AddSide(rows_, two_mode_ ? "L" : ""));
    if (two_mode_) {
      sink_.SetFirstSide(static_cast<Vertex>(*rows_.count));
      PATHLIFT_TRY(AddSide(columns_, "R"));
    }
    for (uint64_t i = 0; i < graphs_ && (i == 0 || is_matrix() || !words_.done()); ++i) {
      chosen_ = sink_.BeginGraph();
      const char* const start = words_.place();
      PATHLIFT_TRY(is_matrix() ? ReadCells() : ReadLists());
      if (words_.place() == start) break;
    }
    return words_.done() ? absl::OkStatus() : Fail("there is more data than the header declares");
  }

 private:
  enum class Form : uint8_t { kFull, kLowerHalf, kUpperHalf, kEdges, kNeighbours };

  bool is_matrix() const { return form_ < Form::kEdges; }
  DlSide& columns() { return two_mode_ ? columns_ : rows_; }

  absl::Status Fail(const std::string& cause) const {
    return source_.ErrorAt(words_.place(), cause);
  }

  absl::StatusOr<std::string_view> Word(const char* what) {
    if (sink_.interrupt().After(16)) return Interrupt::Error();
    if (words_.done()) return Fail(absl::StrCat("expected ", what, "; the file may be cut short"));
    place_ = words_.place();
    return words_.Next();
  }

  absl::Status Expected(const char* what, std::string_view word) const {
    return source_.ErrorAt(place_, absl::StrCat("expected ", what, ", but found ", Quoted(word)));
  }

  absl::StatusOr<uint64_t> Count() {
    PATHLIFT_LET(const std::string_view word, Word("a count"));
    if (const std::optional<uint64_t> count = ParseCount(word)) return *count;
    return Expected("a count", word);
  }

  absl::Status ReadSetting() {
    if (sink_.interrupt().After(16)) return Interrupt::Error();
    if (words_.done()) return Fail("expected 'data:'; the file may be cut short");
    place_ = words_.place();
    const std::string_view key = words_.Next(/*header=*/true);
    if (IsKeyword(key, {"n", "nr", "nc", "nm"})) {
      PATHLIFT_LET(const uint64_t count, Count());
      if (IsKeyword(key, {"n", "nr"})) rows_.count = count;
      if (IsKeyword(key, {"n", "nc"})) columns_.count = count;
      if (IsKeyword(key, {"nm"})) graphs_ = std::max<uint64_t>(count, 1);
      two_mode_ = two_mode_ || IsKeyword(key, {"nr"});
      return absl::OkStatus();
    }
    if (IsKeyword(key, {"format"})) return ReadForm(words_.Next(/*header=*/true));
    if (IsKeyword(key, {"diagonal"})) {
      diagonal_ = !IsKeyword(words_.Next(/*header=*/true), {"absent", "no"});
      return absl::OkStatus();
    }
    if (IsKeyword(key, {"labels"})) return ReadLabels({&rows_, &columns_});
    if (!IsKeyword(words_.Next(/*header=*/true), {"labels"}))
      return Expected("a keyword of DL", key);
    if (IsKeyword(key, {"row"})) return ReadLabels({&rows_});
    if (IsKeyword(key, {"col", "column"})) return ReadLabels({&columns_});
    if (!IsKeyword(key, {"matrix", "level"})) return Expected("a keyword of DL", key);
    // UCINET gives each of these a line, without quotes.
    while (!words_.done() &&
           !(words_.starts_line() &&
             IsKeyword(words_.Peek(), {"data", "row", "column", "col", "labels"})))
      PATHLIFT_TRY(Word("a label").status());
    return absl::OkStatus();
  }

  absl::Status ReadForm(std::string_view name) {
    two_mode_ = two_mode_ || name.ends_with('2');
    if (IsKeyword(name, {"fullmatrix", "fm"})) {
      form_ = Form::kFull;
    } else if (IsKeyword(name, {"lowerhalf", "lh", "upperhalf", "uh"})) {
      form_ = IsKeyword(name.substr(0, 1), {"l"}) ? Form::kLowerHalf : Form::kUpperHalf;
    } else if (IsKeyword(name, {"edgelist1", "el1", "edgelist2", "el2"})) {
      form_ = Form::kEdges;
    } else if (IsKeyword(name, {"nodelist1", "nl1", "nodelist2", "nl2"})) {
      form_ = Form::kNeighbours;
    } else {
      return Expected("a format such as edgelist1, nodelist1 or fullmatrix", name);
    }
    return absl::OkStatus();
  }

  absl::Status ReadLabels(const std::vector<DlSide*>& sides) {
    if (IsKeyword(words_.Peek(), {"embedded"})) {
      words_.Next(/*header=*/true);
      for (DlSide* side : sides) side->embedded = true;
      return absl::OkStatus();
    }
    if (!sides[0]->count) return Fail("the labels come before their number");
    std::vector<std::string_view> labels;
    for (uint64_t i = 0; i < *sides[0]->count; ++i) {
      PATHLIFT_LET(const std::string_view label, Word("a label"));
      if (IsKeyword(label, {"data:"})) return Expected("a label for each vertex", label);
      labels.push_back(label);
    }
    for (DlSide* side : sides) side->labels = labels;
    return absl::OkStatus();
  }

  absl::Status AddSide(DlSide& side, const char* prefix) {
    side.prefix = prefix;
    if (side.embedded) {
      for (const std::string_view label : side.labels) PATHLIFT_TRY(Find(side, label).status());
      return absl::OkStatus();
    }
    PATHLIFT_LET(side.numbered, sink_.Declare(*side.count, 1, place_, prefix));
    for (Vertex i = 0; i < std::min<uint64_t>(side.labels.size(), *side.count); ++i)
      PATHLIFT_TRY(sink_.SetName(side.numbered.first_vertex + i, side.labels[i], place_));
    return absl::OkStatus();
  }

  absl::StatusOr<Vertex> Find(const DlSide& side, std::string_view word) {
    if (!side.embedded) {
      const std::optional<uint64_t> number = ParseCount(word);
      return number ? sink_.Numbered(side.numbered, *number, place_)
                    : Expected("a vertex number", word);
    }
    const Vertex count = sink_.vertex_count();
    PATHLIFT_LET(const Vertex vertex,
                 sink_.AddVertex(absl::StrCat(side.prefix, std::string(word)), place_));
    if (two_mode_ && vertex == count) PATHLIFT_TRY(sink_.SetName(vertex, word, place_));
    return vertex;
  }

  absl::StatusOr<Vertex> NextVertex(const DlSide& side) {
    PATHLIFT_LET(const std::string_view word, Word("a vertex"));
    return Find(side, word);
  }

  absl::Status AddTie(Vertex from, Vertex to, std::string_view value) {
    if (value == "." || IsKeyword(value, {"na"})) return absl::OkStatus();
    const std::optional<double> strength = ParseReal(value);
    if (!strength) return Expected("a number", value);
    if (!chosen_ || *strength == 0) return absl::OkStatus();
    if (*strength != 1) sink_.Ignore("weight", value);
    const bool half = form_ == Form::kLowerHalf || form_ == Form::kUpperHalf;
    sink_.SetMirrored(form_ != Form::kEdges);
    return sink_.AddEdge(
        from, to, two_mode_ || half ? Direction::kUndirected : Direction::kUnstated, place_, value);
  }

  absl::Status ReadLists() {
    while (!words_.done()) {
      if (words_.Peek() == "!") return Word("!").status();
      PATHLIFT_LET(const Vertex from, NextVertex(rows_));
      while (!words_.done() && !words_.starts_line()) {
        PATHLIFT_LET(const Vertex to, NextVertex(columns()));
        const bool valued = form_ == Form::kEdges && !words_.done() && !words_.starts_line();
        PATHLIFT_TRY(AddTie(from, to, valued ? words_.Next() : "1"));
        if (valued && !words_.done() && !words_.starts_line())
          return Fail("an edge has more than a value");
      }
    }
    return absl::OkStatus();
  }

  absl::Status ReadCells() {
    const DlSide& side = columns();
    if (two_mode_ && form_ != Form::kFull) return Fail("half a matrix cannot have two modes");
    std::vector<Vertex> ends;
    for (uint64_t j = 0; j < *side.count; ++j) {
      PATHLIFT_LET(const Vertex end, side.embedded
                                         ? NextVertex(side)
                                         : absl::StatusOr<Vertex>(side.numbered.first_vertex + j));
      ends.push_back(end);
    }
    for (uint64_t i = 0; i < *rows_.count; ++i) {
      PATHLIFT_LET(const Vertex from,
                   rows_.embedded ? NextVertex(rows_)
                                  : absl::StatusOr<Vertex>(rows_.numbered.first_vertex + i));
      const uint64_t stop =
          form_ == Form::kLowerHalf ? std::min<uint64_t>(i + 1, ends.size()) : ends.size();
      for (uint64_t j = form_ == Form::kUpperHalf ? i : 0; j < stop; ++j) {
        if (i == j && !diagonal_) continue;
        PATHLIFT_LET(const std::string_view value, Word("a value"));
        PATHLIFT_TRY(AddTie(from, ends[j], value));
      }
    }
    return absl::OkStatus();
  }

  const Source& source_;
  Sink& sink_;
  DlWords words_;
  const char* place_ = nullptr;  // Of the last word.
  DlSide rows_;
  DlSide columns_;
  Form form_ = Form::kFull;
  bool two_mode_ = false;
  bool diagonal_ = true;
  uint64_t graphs_ = 1;
  bool chosen_ = false;
};

}  // namespace

Match SniffUcinet(std::string_view text, Interrupt& /*interrupt*/) {
  DlWords words(text.substr(0, 256));
  if (!IsKeyword(words.Next(/*header=*/true), {"dl"})) return Match::kNo;
  // DL is an airline's code too.
  const std::string_view key = words.Next(/*header=*/true);
  const bool counted = IsKeyword(key, {"n", "nr", "nc", "nm"}) && ParseCount(words.Next());
  return counted || IsKeyword(key, {"format"}) ? Match::kSure : Match::kWeak;
}

absl::Status ReadUcinet(const Source& source, Sink& sink) { return DlReader(source, sink).Read(); }

}  // namespace pathlift::formats
