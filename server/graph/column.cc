#include "server/graph/column.h"

#include <algorithm>
#include <array>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"

namespace pathlift {
namespace {

constexpr size_t kMostListedColumns = 30;

std::string ListOfColumns(std::span<const ColumnHead> heads) {
  std::string list;
  for (size_t i = 0; i < std::min(heads.size(), kMostListedColumns); ++i) {
    const ColumnHead& head = heads[i];
    absl::StrAppend(&list, i > 0 ? ", " : "", head.Title());
    if (!head.name.empty() && head.number != 0) absl::StrAppend(&list, " (", head.number, ")");
  }
  if (heads.size() > kMostListedColumns) {
    absl::StrAppend(&list, " and ", heads.size() - kMostListedColumns, " more");
  }
  return list;
}

}  // namespace

absl::StatusOr<size_t> MatchColumn(std::span<const ColumnHead> heads, std::string_view wanted) {
  const std::string text(wanted);
  // The lower, the better the fit.
  constexpr int kNoFit = 3;
  const auto fit = [&](const ColumnHead& head) {
    if (text.empty()) return kNoFit;
    if (head.name == text) return 0;
    if (head.number != 0 && std::to_string(head.number) == text) return 1;
    return absl::EqualsIgnoreCase(head.name, text) ? 2 : kNoFit;
  };
  int best = kNoFit;
  std::vector<size_t> places;
  for (size_t i = 0; i < heads.size(); ++i) {
    if (fit(heads[i]) < best) places.clear();
    best = std::min(best, fit(heads[i]));
    if (best != kNoFit && fit(heads[i]) == best) places.push_back(i);
  }
  if (places.empty()) return absl::NotFoundError(ListOfColumns(heads));
  if (places.size() == 1) return places[0];
  const std::vector<ColumnHead> both = {heads[places[0]], heads[places[1]]};
  return absl::InvalidArgumentError(
      absl::StrCat("'", text, "' fits more than one column: ", ListOfColumns(both)));
}

inline void ColumnBuilder::SetCode(size_t index, CellCode code) {
  if (index == codes_.size()) return codes_.push_back(code);
  in_order_ = false;
  if (index > codes_.size()) codes_.resize(index + 1, kUnset);
  codes_[index] = code;
}

void ColumnBuilder::Set(size_t index, std::string_view text) {
  SetCode(index, index_.Intern(text));
}

void ColumnBuilder::SetAll(std::span<const uint32_t> indices,
                           std::span<const std::string_view> texts) {
  std::array<CellCode, 256> codes;
  for (size_t first = 0; first < indices.size(); first += codes.size()) {
    const size_t count = std::min(codes.size(), indices.size() - first);
    index_.InternAll(texts.subspan(first, count), codes);
    for (size_t i = 0; i < count; ++i) SetCode(indices[first + i], codes[i]);
  }
}

Column ColumnBuilder::Build(size_t count) && {
  if (in_order_ && count == codes_.size()) {
    Column column = {std::move(head_), std::move(codes_), std::move(index_).TakeLabels()};
    column.codes.shrink_to_fit();
    column.texts.ShrinkToFit();
    return column;
  }
  const CellCode unset = index_.Intern(default_);
  const Labels texts = std::move(index_).TakeLabels();
  Column column = {.head = std::move(head_), .codes = std::move(codes_)};
  column.codes.resize(count, kUnset);
  column.codes.shrink_to_fit();
  // Renumbers the texts, so that equal columns are equal whatever the order of the calls.
  std::vector<CellCode> renumbered(texts.size(), kUnset);
  for (CellCode& code : column.codes) {
    if (code == kUnset) code = unset;
    if (code >= texts.size()) break;  // Interrupted.
    if (renumbered[code] == kUnset) {
      renumbered[code] = column.texts.size();
      column.texts.Append(texts[code]);
    }
    code = renumbered[code];
  }
  column.texts.ShrinkToFit();
  return column;
}

}  // namespace pathlift
