#include "server/formats/tables/missing.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "server/formats/tables/cells.h"
#include "server/formats/text.h"

namespace pathlift::formats {
namespace {

// What one column of ends holds, beside a mark.
struct Company {
  uint64_t marks = 0;
  const char* first_mark = nullptr;
  uint64_t labels = 0;
  uint64_t numbers = 0;
  uint64_t quoted = 0;
  uint64_t codes = 0;  // Such as ZA and M1.
};

bool IsShortCode(std::string_view cell) {
  return cell.size() == 2 && absl::ascii_isupper(cell[0]) && !absl::ascii_islower(cell[1]);
}

std::string KeptMarkNote(std::string_view mark) {
  return absl::StrCat("took ", Quoted(mark), " for a label (--missing ", Quoted(mark),
                      " takes it for a missing end)");
}

}  // namespace

std::vector<std::string> AskedMarks(const ReadOptions& options) {
  const std::string marks = options.missing.value_or("");
  return absl::StrSplit(marks, ',', absl::SkipEmpty());
}

MissingEnds::MissingEnds(const Excerpt& table, Ends ends, bool judge, Sink& sink)
    : table_(table), ends_(ends), sink_(sink), judge_(judge && !sink.options().missing) {
  if (judge_) {
    for (const uint8_t first : std::string_view("Nn#<\\-")) longest_[first] = 4;
  }
  for (const std::string& mark : AskedMarks(sink.options())) {
    size_t& longest = longest_[static_cast<uint8_t>(mark[0])];
    longest = std::max(longest, mark.size());
    gaps_[mark] = true;
  }
}

bool MissingEnds::IsGap(std::string_view cell) {
  if (!judge_) return gaps_.contains(cell);
  if (!IsMissingMark(cell)) return false;
  if (table_.source().IsInQuotes(cell)) {
    if (!std::exchange(noted_quotes_, true)) sink_.Note(KeptMarkNote(cell));
    return false;
  }
  if (const auto known = gaps_.find(cell); known != gaps_.end()) return known->second;
  return gaps_[std::string(cell)] = Judge(cell);
}

bool MissingEnds::Judge(std::string_view mark) {
  std::array<Company, 2> sides;
  const Row& first = table_.body().empty() ? table_.header() : table_.body()[0];
  RowScanner scanner(table_.source(), first.place, table_.dialect(), sink_.interrupt());
  for (Row row; scanner.Next(row); scanner.Release()) {
    for (size_t i = 0; i < 2; ++i) {
      const std::string_view cell = row[i == 0 ? ends_.from : ends_.to];
      Company& side = sides[i];
      if (cell == mark && side.marks++ == 0) side.first_mark = row.place;
      if (cell.empty() || IsMissingMark(cell)) continue;
      ++side.labels;
      side.numbers += IsNumber(cell) ? 1 : 0;
      side.quoted += table_.source().IsInQuotes(cell) ? 1 : 0;
      side.codes += IsShortCode(cell) ? 1 : 0;
    }
  }
  const auto& [left, right] = sides;
  const uint64_t labels = left.labels + right.labels;
  const uint64_t numbers = left.numbers + right.numbers;
  const uint64_t quoted = left.quoted + right.quoted;
  // Programs that quote only where they must would leave a plain label bare.
  const bool header_quoted =
      table_.has_header() && table_.source().IsInQuotes(table_.header().cells.back());
  const bool among_quotes = header_quoted && numbers + quoted >= labels;
  if (mark == "\\N" || mark == "<NA>" || mark == "#N/A" || among_quotes ||
      (labels > 1 && numbers == labels)) {
    sink_.Note(absl::StrCat("took ", Quoted(mark), " for a missing end (--missing '' keeps it)"));
    return true;
  }
  const Company& side = left.marks > right.marks ? left : right;
  const bool among_codes = IsShortCode(mark) && left.codes + right.codes > 0;
  if (side.marks > 1 && side.marks == left.marks + right.marks && !among_codes) {
    status_.Update(table_.source().ErrorAt(
        side.first_mark, absl::StrCat(Quoted(mark), " may be a label or a missing end, in ",
                                      side.marks, " rows; give --missing ", Quoted(mark),
                                      " to drop it, or --missing '' to keep it")));
  }
  sink_.Note(KeptMarkNote(mark));
  return false;
}

}  // namespace pathlift::formats
