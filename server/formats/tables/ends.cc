#include "server/formats/tables/ends.h"

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/formats/tables/bare_rows.h"
#include "server/formats/tables/cells.h"
#include "server/formats/text.h"

namespace pathlift::formats {
namespace {

constexpr size_t kConsideredColumns = 12;

using ColumnList = std::vector<size_t>;

template <typename Predicate>
ColumnList Keeping(ColumnList columns, Predicate predicate) {
  std::erase_if(columns, [&](size_t column) { return !predicate(column); });
  return columns;
}

class EndsFinder {
 public:
  explicit EndsFinder(const Excerpt& table) : table_(table), names_(table.header()) {
    for (size_t i = 0; i < std::min(table.width(), kConsideredColumns); ++i) {
      if (table[i].filled > 0) columns_.push_back(i);
    }
    DropOtherColumns();
  }

  absl::StatusOr<FoundEnds> Find() {
    for (const NamedEnds& named : AllNamedEnds(names_)) {
      if (NamesMeasures(named.ends)) {
        columns_ = Keeping(columns_, [&](size_t i) { return !named.ends.Has(i); });
        continue;
      }
      const Ends ends = named.ends;
      const bool by_roles = named.naming == Naming::kRoles;
      if (by_roles && FirstTwoShareOtherLabels(ends)) {
        if (table_[columns_[0]].text()) break;
        return Ask({columns_[0], columns_[1]}, ends);
      }
      PATHLIFT_TRY(CheckNamed(ends, named.naming));
      if (!named.telling() || IsRangeName(names_[ends.from])) PATHLIFT_TRY(CheckNoTimes(ends));
      PATHLIFT_TRY(CheckNoObjects(ends));
      return FoundEnds{ends, true, by_roles};
    }
    PATHLIFT_LET(const Ends ends, Guess());
    PATHLIFT_TRY(CheckNoTimes(ends));
    PATHLIFT_TRY(CheckNoObjects(ends));
    return FoundEnds{ends};
  }

 private:
  // Leaves out arrows, weights and row numbers, as long as two columns stay.
  void DropOtherColumns() {
    const auto drop = [&](auto is_other) {
      for (size_t i = 0; i < columns_.size() && columns_.size() > 2; ++i) {
        if (is_other(i)) columns_.erase(columns_.begin() + static_cast<ptrdiff_t>(i--));
      }
    };
    drop([&](size_t i) {
      return std::ranges::all_of(table_.body(), [&](const Row& row) {
        return row[columns_[i]].empty() || IsArrow(row[columns_[i]]);
      });
    });
    drop([&](size_t i) { return IsWeightName(names_[columns_[i]]); });
    drop([&](size_t i) { return i == 0 && FirstIsIndex(); });
  }

  bool FirstIsIndex() const {
    const size_t first = columns_[0];
    const ColumnProfile& index = table_[first];
    if (!table_.has_header()) {
      if (!HasRemarks() && SurelyNumbersRows(table_, {first, columns_[1], columns_[2]}))
        return true;
      const size_t next = table_[columns_[1]].counts && columns_.size() > 3 ? 2 : 1;
      return index.counts && index.filled > 1 && !HasRemarks() && table_[columns_[next]].text() &&
             table_[columns_[next + 1]].text() && !table_.Share(first, columns_[next]);
    }
    if (names_[first].empty()) return index.numeric || index.distinct();
    if (IsRowNumberName(names_[first])) return index.numeric;
    if (IsParentName(names_[columns_[1]]) || AreTwins(names_[first], names_[columns_[1]]))
      return false;
    return index.counts && (IsIndexName(names_[first]) || names_[first] == "X") && !FindParents();
  }

  // Words that vary in number are no columns: they are a dictionary or a remark.
  bool HasRemarks() const {
    return !table_.dialect().delimited && std::ranges::any_of(table_.body(), [&](const Row& row) {
      return row.width != table_.body()[0].width || OpensDictionary(row[2]);
    });
  }

  bool MayBeEnd(size_t column) const {
    return !table_[column].measures() && !IsAttributeName(names_[column]);
  }

  // Numbers may be amounts, unless their name says otherwise.
  bool HoldsLabels(size_t column) const {
    return MayBeEnd(column) &&
           (table_[column].text() || IsIdName(names_[column]) || IsColumnWord(names_[column]));
  }

  ColumnList Others(Ends ends) const {
    return Keeping(columns_, [&](size_t i) { return !ends.Has(i) && MayBeEnd(i); });
  }

  size_t Variety(size_t column) const { return table_[column].labels.size(); }

  // The first two of `columns` that have a label in common, and that `fits`.
  template <typename Predicate>
  std::optional<Ends> FindSharing(const ColumnList& columns, Predicate fits) const {
    for (size_t a = 0; a < columns.size(); ++a) {
      for (size_t b = a + 1; b < columns.size(); ++b) {
        const Ends pair = {columns[a], columns[b]};
        if (table_.Share(pair.from, pair.to) && fits(pair)) return pair;
      }
    }
    return std::nullopt;
  }

  absl::Status Ask(Ends ends, Ends rival) const {
    const bool lists = !table_.has_header() && table_[0].distinct() && table_[0].text();
    const bool words =
        !table_.has_header() && table_.dialect().separator == ' ' && table_[1].text();
    return table_.Refuse(absl::StrCat(
        "the ends may be in ", table_.Describe(ends), " or in ", table_.Describe(rival),
        "; say which with ", ColumnsOption(ends), " or ", ColumnsOption(rival),
        lists ? ", or with --input-format adjacency-list that rows list neighbours" : "",
        words ? ", or put tabs between labels that hold spaces" : ""));
  }

  //   trip  arrives  leaves  stop      Times are ends only if the table has nothing else.
  //   t1    7:10     7:12    504
  absl::Status CheckNoTimes(Ends ends) const {
    const size_t timed = size_t{table_[ends.from].dates} + size_t{table_[ends.to].dates};
    if (timed == 0 || (timed == 2 && table_.width() == 2)) return absl::OkStatus();
    return table_.Refuse(absl::StrCat("there are dates or times in ", table_.Describe(ends),
                                      "; name the ends with --columns, or give ",
                                      ColumnsOption(ends), " if those are vertices"));
  }

  // {"id": 1, "seen": 3} and {"id": 1, "seen": 4} would be two vertices.
  absl::Status CheckNoObjects(Ends ends) const {
    const auto is_object = [](std::string_view cell) {
      return OpensDictionary(cell) && cell.find(':') != cell.npos;
    };
    for (const size_t column : {ends.from, ends.to}) {
      if (std::ranges::none_of(table_[column].labels, is_object)) continue;
      return table_.Refuse(absl::StrCat("the column ", table_.Describe(column),
                                        " holds nested objects; put their ids in their place, or "
                                        "keep them as labels with ",
                                        ColumnsOption(ends)));
    }
    return absl::OkStatus();
  }

  // Ends that the header names.

  // As in "person,company,from,to" above dates.
  bool NamesMeasures(Ends ends) const {
    const ColumnProfile& from = table_[ends.from];
    return from.measures() && table_[ends.to].measures() && Others(ends).size() >= 2 &&
           (from.dates || !table_.Share(ends.from, ends.to));
  }

  bool FirstTwoShareOtherLabels(Ends ends) const {
    return columns_.size() > 2 && !ends.Has(columns_[0]) && !ends.Has(columns_[1]) &&
           MayBeEnd(columns_[0]) && MayBeEnd(columns_[1]) && table_.Share(columns_[0], columns_[1]);
  }

  // Whether "from" and "to" hold periods or intervals, beside two columns of labels.
  bool HoldsRanges(Ends ends, const ColumnList& labels) const {
    if (labels.size() < 2 || !IsRangeName(names_[ends.from])) return false;
    bool years = true;
    for (const Row& row : table_.body()) {
      uint64_t from = 0;
      uint64_t to = 0;
      if (!absl::SimpleAtoi(std::string(row[ends.from]), &from)) return false;
      if (absl::SimpleAtoi(std::string(row[ends.to]), &to) && to < from) return false;
      years = years && from >= 1000 && from <= 2200;
    }
    return years || (labels[1] < ends.from && !IsIdName(names_[ends.from]));
  }

  // A column that fits better than "source", if that may tell where each fact is from.
  std::optional<size_t> FindRealSource(Ends ends, const ColumnList& labels) const {
    if (!IsOriginName(names_[ends.from]) || !table_[ends.from].text()) return std::nullopt;
    for (const size_t i : labels) {
      if (Variety(i) < std::max<size_t>(Variety(ends.from), 2)) continue;
      const bool names_rows = table_[i].distinct() && !IsColumnWord(names_[i]);
      if (ends.to < ends.from || (i < ends.to && !names_rows && !IsIndexName(names_[i]))) return i;
    }
    return std::nullopt;
  }

  absl::Status CheckNamed(Ends ends, Naming naming) const {
    for (const size_t column : {ends.from, ends.to}) {
      const auto is_same = [&](std::string_view cell) { return IsCalled(cell, names_[column]); };
      if (std::ranges::count_if(names_.cells, is_same) == 1) continue;
      return table_.Refuse(absl::StrCat("several columns are called ", table_.Describe(column),
                                        "; give the ends' numbers with --columns"));
    }
    const ColumnList labels = Keeping(Others(ends), [&](size_t i) { return HoldsLabels(i); });
    if (HoldsRanges(ends, labels)) return Ask(ends, {labels[0], labels[1]});
    const bool share = table_.Share(ends.from, ends.to);
    const std::optional<Ends> rival = FindSharing(Others(ends), [&](Ends pair) {
      // Accounts beside their banks.
      const bool finer =
          table_.CountPairs(pair) >= table_.CountPairs(ends) &&
          Variety(pair.from) + Variety(pair.to) > Variety(ends.from) + Variety(ends.to);
      const bool text = table_[pair.from].text();
      if (naming == Naming::kAnyNoun) {
        return finer && (text || AreTwins(names_[pair.from], names_[pair.to]) ||
                         (HoldsLabels(pair.from) && HoldsLabels(pair.to)));
      }
      return finer && text && !share && pair.to < std::min(ends.from, ends.to);
    });
    if (rival.has_value()) return Ask(ends, *rival);
    const std::optional<size_t> source = share ? std::nullopt : FindRealSource(ends, labels);
    return source.has_value() ? Ask(ends, {*source, ends.to}) : absl::OkStatus();
  }

  // Ends that it does not name.

  // As in "id,name,parent_id".
  std::optional<size_t> FindParents() const {
    for (const size_t i : columns_) {
      if (i == columns_[0]) continue;
      if (!table_.Share(columns_[0], i)) continue;
      return IsParentName(names_[i]) ? std::optional(i) : std::nullopt;
    }
    return std::nullopt;
  }

  absl::StatusOr<Ends> Guess() {
    if (columns_.size() < 2) return Ends{};
    const Ends first = {columns_[0], columns_[1]};
    PATHLIFT_TRY(CheckFilled(first));
    const bool share = table_.Share(first.from, first.to);
    if (columns_.size() == 2) {
      if (!share) PATHLIFT_TRY(CheckSecondIsNoValue(first));
      return first;
    }
    if (const std::optional<size_t> parents = FindParents()) return Ends{first.from, *parents};
    // Numbers and dates before two columns of labels are an index or data.
    const ColumnList texts = Keeping(columns_, [&](size_t i) { return table_[i].text(); });
    if (texts.size() > 1 && texts[0] != first.from && table_.Share(texts[0], texts[1])) {
      const Ends ends = {texts[0], texts[1]};
      const bool coarser = 2 * table_.CountPairs(ends) <= table_.CountPairs(first);
      if (!share || !coarser || table_[first.from].counts) return ends;
      return Ask(first, ends);
    }
    if (HasRemarks()) return first;
    if (!share) {
      PATHLIFT_TRY(CheckRivals(first, texts));
      PATHLIFT_TRY(table_.has_header() ? CheckOnlyChoice(first) : CheckPlain(first));
    }
    PATHLIFT_TRY(CheckRowIds(first));
    return first;
  }

  absl::Status CheckFilled(Ends ends) const {
    size_t wide = 0;
    size_t open = 0;
    for (const Row& row : table_.body()) {
      if (row.cells.size() <= ends.to + 1) continue;
      ++wide;
      open += row[ends.from].empty() || row[ends.to].empty() ? 1 : 0;
    }
    if (open < 2 || 2 * open < wide) return absl::OkStatus();
    return table_.Refuse(absl::StrCat("many rows lack an end in ", table_.Describe(ends),
                                      "; name the ends with --columns, or give "
                                      "--input-format adjacency-matrix if this is a matrix"));
  }

  // A list of vertices beside their row numbers, or beside a value.
  absl::Status CheckSecondIsNoValue(Ends ends) const {
    if (!table_.has_header()) return absl::OkStatus();
    const ColumnProfile& from = table_[ends.from];
    const ColumnProfile& to = table_[ends.to];
    const bool pointed = to.numeric && std::ranges::all_of(to.labels, [](std::string_view label) {
                           return std::ranges::count(label, '.') == 1;
                         });
    const bool numbered = names_[ends.from].empty() && from.counts && from.filled > 1;
    const bool values = ((pointed || to.fractions) && !IsColumnWord(names_[ends.to])) ||
                        (to.text() && std::ranges::all_of(to.labels, IsDirectionWord)) ||
                        (to.numeric && IsAttributeName(names_[ends.to]));
    if (!numbered && !(values && from.distinct() && !from.fractions)) return absl::OkStatus();
    return table_.Refuse(
        absl::StrCat("the rows may be vertices with their values; if ", table_.Describe(ends),
                     " hold the ends, say so with ", ColumnsOption(ends),
                     ", or give --input-format adjacency-matrix if this is a matrix"));
  }

  // The next three are for first two columns that have no label in common.

  absl::Status CheckRivals(Ends first, const ColumnList& texts) const {
    const auto may_be_end = [&](size_t i) { return MayBeEnd(i); };
    std::optional<Ends> rival = FindSharing(Keeping(texts, may_be_end), [](Ends) { return true; });
    if (!rival.has_value() && table_.has_header()) {
      // Amounts have values in common by chance, so numbers need more evidence.
      const ColumnList others = Others({first.from, first.from});
      rival = FindSharing(others, [&](Ends pair) {
        return texts.size() < 2 || table_.CountPairs(pair) > table_.CountPairs(first) ||
               (HoldsLabels(pair.from) && HoldsLabels(pair.to)) || table_[first.from].numeric ||
               !MayBeEnd(first.from) || !MayBeEnd(first.to);
      });
    }
    return rival.has_value() ? Ask(first, *rival) : absl::OkStatus();
  }

  // Under a header, each other column must look like data of the edges.
  absl::Status CheckOnlyChoice(Ends first) const {
    const size_t least = std::min(Variety(first.from), Variety(first.to));
    for (const size_t i : Others(first)) {
      if (!MayBeEnd(first.from)) return Ask(first, {first.to, i});
      if (!MayBeEnd(first.to)) return Ask(first, {first.from, i});
      if (!HoldsLabels(i) || Variety(i) < 2) continue;
      if (table_[first.from].distinct() && table_[first.from].filled > 2)
        return Ask(first, {first.to, i});
      if (Variety(i) < least && !IsColumnWord(names_[i])) continue;
      return Ask(first, {Variety(first.to) <= Variety(first.from) ? first.from : first.to, i});
    }
    return absl::OkStatus();
  }

  // Without a header, further columns are data, as is usual, unless the first two are unlike ends.
  absl::Status CheckPlain(Ends first) const {
    const FirstThree three = {first.from, first.to, columns_[2]};
    if (StartsWithKindsOfLine(table_, three)) {
      return table_.Refuse(
          "the first word seems to tell kinds of line apart; keep only the lines "
          "of edges, or give --columns 1,2 if it is an end");
    }
    if (StartsWithData(table_, three)) return Ask(first, {three.second, three.third});
    if (HasDataInTheMiddle(table_, three)) return Ask(first, {three.first, three.third});
    return absl::OkStatus();
  }

  // A first column in which no value repeats may identify the rows, or be the children in a tree.
  absl::Status CheckRowIds(Ends first) const {
    const Ends rival = {first.to, columns_[2]};
    if (!table_[first.from].distinct() || !MayBeEnd(rival.to) ||
        AreTwins(names_[first.from], names_[first.to])) {
      return absl::OkStatus();
    }
    const bool ids = (table_.has_header() && NamesRowIds(first.from, rival)) ||
                     MayNumberRows(table_, {first.from, rival.from, rival.to});
    return ids ? Ask(first, rival) : absl::OkStatus();
  }

  bool NamesRowIds(size_t column, Ends rival) const {
    const ColumnProfile& ids = table_[column];
    if (ids.filled < 2) return false;
    if (IsIndexName(names_[column]) && !names_[column].empty()) return true;
    if (AreTwins(names_[rival.from], names_[rival.to])) return true;
    if (ids.counts && ids.filled > 3 && HoldsLabels(rival.to)) return true;
    return IsIdName(names_[column]) && !IsColumnWord(names_[rival.from]) &&
           table_.Share(rival.from, rival.to);
  }

  const Excerpt& table_;
  const Row& names_;
  ColumnList columns_;  // Those that may hold an end.
};

// The column that the user calls so: by its name in the header, or by its number from 1.
absl::StatusOr<size_t> FindColumn(const Excerpt& table, const std::string& name) {
  size_t number = 0;
  if (absl::SimpleAtoi(name, &number)) {
    const size_t width = std::max(table.header().width, table.width());
    if (number >= 1 && number <= width) return number - 1;
    return table.Refuse(
        absl::StrCat("there is no column ", number, "; there are ", width, ", numbered from 1"));
  }
  const std::vector<std::string_view>& cells = table.header().cells;
  auto found = std::ranges::find(cells, name);
  if (found == cells.end()) {
    found = std::ranges::find_if(cells, [&](auto cell) { return IsCalled(cell, name); });
  }
  if (found != cells.end()) return found - cells.begin();
  return table.Refuse(absl::StrCat("there is no column ", Quoted(name),
                                   cells.empty() ? ", since there is no header" : ""));
}

}  // namespace

absl::StatusOr<FoundEnds> FindEnds(const Excerpt& table, const std::vector<std::string>& asked) {
  if (asked.empty()) return EndsFinder(table).Find();
  PATHLIFT_LET(const size_t from, FindColumn(table, asked[0]));
  PATHLIFT_LET(const size_t to, FindColumn(table, asked[1]));
  if (from == to) return table.Refuse("--columns names one column twice");
  return FoundEnds{{from, to}, true};
}

}  // namespace pathlift::formats
