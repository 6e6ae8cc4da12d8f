#include "server/formats/readers/single_values.h"

#include <optional>

#include "absl/strings/str_cat.h"
#include "server/formats/text.h"
#include "server/graph/decimal.h"

namespace pathlift::formats {

absl::Status SingleValues::Add(const ColumnHead& head, std::string_view value,
                               const CellCollector& cells, const Source& source,
                               const char* place) {
  if (!cells.Wants(head)) return absl::OkStatus();
  const std::string& first = values_.try_emplace(head.name, value).first->second;
  if (first == value) return absl::OkStatus();
  const std::optional<Decimal> number = ParseDecimal(first, /*decimal_comma=*/false);
  if (number && number == ParseDecimal(value, /*decimal_comma=*/false)) return absl::OkStatus();
  return source.ErrorAt(
      place, absl::StrCat("this ", head.of_vertices ? "node" : "edge", "'s ", Quoted(head.name),
                          " is both ", Quoted(first), " and ", Quoted(value),
                          "; give it one value, or do without that column"));
}

}  // namespace pathlift::formats
