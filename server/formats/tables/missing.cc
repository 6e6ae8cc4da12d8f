#include "server/formats/tables/missing.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "server/formats/tables/cells.h"
#include "server/formats/text.h"

namespace pathlift::formats {
namespace {

// What the columns of ends hold, beside a mark.
struct Company {
  uint64_t marks = 0;
  const char* first_mark = nullptr;
  uint64_t labels = 0;
  uint64_t numbers = 0;
  uint64_t quoted = 0;
  uint64_t alike = 0;  // With the mark's length and form, as ZA has those of NA.
};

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
  if (table_.source().IsInQuotes(cell)) return false;
  if (const auto known = gaps_.find(cell); known != gaps_.end()) return known->second;
  return gaps_[std::string(cell)] = Judge(cell);
}

bool MissingEnds::Judge(std::string_view mark) {
  Company company;
  const Row& first = table_.body().empty() ? table_.header() : table_.body()[0];
  RowScanner scanner(table_.source(), first.place, table_.dialect(), sink_.interrupt());
  for (Row row; scanner.Next(row); scanner.Release()) {
    for (const std::string_view cell : {row[ends_.from], row[ends_.to]}) {
      if (cell == mark && company.marks++ == 0) company.first_mark = row.place;
      if (cell.empty() || IsMissingMark(cell)) continue;
      ++company.labels;
      company.numbers += IsNumber(cell) ? 1 : 0;
      company.quoted += table_.source().IsInQuotes(cell) ? 1 : 0;
      company.alike += cell.size() == mark.size() && FormOf(cell) == FormOf(mark) ? 1 : 0;
    }
  }
  const auto [marks, first_mark, labels, numbers, quoted, alike] = company;
  // Programs that quote only where they must would leave a plain label bare.
  const bool header_quoted =
      table_.has_header() && table_.source().IsInQuotes(table_.header().cells.back());
  const bool among_quotes = header_quoted && numbers + quoted >= labels;
  if (IsNeverLabel(mark) || among_quotes || (labels > 1 && numbers == labels)) {
    sink_.Note(absl::StrCat("took ", Quoted(mark), " for a missing end (--missing '' keeps it)"));
    return true;
  }
  // NA among the codes of countries is Namibia. But "nan" among short names is hardly one.
  const bool codes = mark == "NA" ? 2 * alike > labels : alike == labels && labels >= kManyRows;
  if (codes) {
    sink_.Note(absl::StrCat("took ", Quoted(mark), " for a label, since the others are like it"));
    return false;
  }
  status_.Update(table_.source().ErrorAt(
      first_mark, absl::StrCat(Quoted(mark), " may be a label or a missing end, ", marks,
                               marks == 1 ? " time" : " times", "; give --missing ", Quoted(mark),
                               " to drop it, or --missing '' to keep it")));
  return false;
}

}  // namespace pathlift::formats
