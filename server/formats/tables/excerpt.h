// The first rows of a table, and the evidence that they give about its columns.

#ifndef PATHLIFT_SERVER_FORMATS_TABLES_EXCERPT_H_
#define PATHLIFT_SERVER_FORMATS_TABLES_EXCERPT_H_

#include <cstddef>
#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <unordered_set>

#include "absl/status/status.h"
#include "server/formats/source.h"
#include "server/formats/tables/column_names.h"
#include "server/formats/tables/rows.h"

namespace pathlift::formats {

// A pattern that so many rows keep to is seldom chance. Patterns that small numbers often have by
// chance take kManyRows.
inline constexpr size_t kEnoughRows = 6;
inline constexpr size_t kManyRows = 40;

// What a column holds below the header.
struct ColumnProfile {
  size_t filled = 0;                            // Cells that are not empty.
  std::unordered_set<std::string_view> labels;  // Without marks such as NA.
  bool numeric = false;                         // Also if it is empty.
  bool fractions = false;                       // Numeric, and not all whole.
  bool dates = false;
  bool steps = false;     // Each number is one more than the last.
  bool counts = false;    // The same, from 0 or 1.
  uint64_t greatest = 0;  // Of the cells that are nothing but digits.

  bool distinct() const { return labels.size() == filled; }
  // Amounts and dates seldom label vertices.
  bool measures() const { return fractions || dates; }
  bool whole() const { return filled > 0 && numeric && !fractions; }
  bool text() const { return !numeric && !dates; }
};

class Excerpt {
 public:
  // `rows` start with the header, if there is one. They must outlive the excerpt.
  Excerpt(const Source& source, Dialect dialect, Rows rows, bool has_header);

  const Source& source() const { return source_; }
  Dialect dialect() const { return dialect_; }
  bool has_header() const { return !header_.cells.empty(); }
  const Row& header() const { return header_; }  // Without cells if there is none.
  Rows body() const { return body_; }
  size_t width() const { return width_; }  // Of the widest row in the body.
  // Moves each name one column to the right.
  void ShiftHeader();
  // Drops the header's first cell, which only marks the row.
  void DropMark();

  const ColumnProfile& operator[](size_t column) const;
  // Whether two columns have a label in common.
  bool Share(size_t a, size_t b) const;
  // Whether one of the two columns has this label.
  bool HasLabel(Ends ends, std::string_view label) const;
  // How many rows have one label in both.
  size_t CountLoops(Ends ends) const;
  // Whether each row starts where the last one ended.
  bool IsChain(Ends ends) const;
  // Whether the rows differ in width.
  bool IsRagged() const;
  // How many different pairs of labels they hold.
  size_t CountPairs(Ends ends) const;

  // "'who'" or "3", and "the columns 'who' and 'whom'".
  std::string Describe(size_t column) const;
  std::string Describe(Ends ends) const;
  absl::Status Refuse(const std::string& cause) const;

 private:
  const Source& source_;
  const Dialect dialect_;
  const Rows rows_;
  const Rows body_;
  Row header_;
  size_t width_ = 0;
  mutable std::map<size_t, ColumnProfile> profiles_;
};

// "--columns 2,3".
std::string ColumnsOption(Ends ends);

// An error at the first of `rows`, which shows how they were split. `cause` names the doubt and the
// option that settles it.
absl::Status RefuseRows(const Source& source, Rows rows, const std::string& cause);

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_TABLES_EXCERPT_H_
