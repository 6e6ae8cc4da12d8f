// Which two columns of a table hold the ends of its edges.
//
// The evidence is, from strong to weak: names such as Source and Target that the values bear out;
// labels that come in both columns; and the lack of another column that could be an end.
//
//   order_id  customer  product  qty     `order_id` numbers the rows and `qty` names an amount.
//   1007      ann       tea      5       The first two have no label in common, and `product`
//   1013      bob       tea      6       could be an end too, so this table is refused.
//
// A table without a header is a plain edge list, unless one of the tests in bare_rows.h says
// otherwise.

#ifndef PATHLIFT_SERVER_FORMATS_TABLES_ENDS_H_
#define PATHLIFT_SERVER_FORMATS_TABLES_ENDS_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/formats/tables/column_names.h"
#include "server/formats/tables/excerpt.h"

namespace pathlift::formats {

struct FoundEnds {
  Ends ends;
  bool named = false;     // By the header or by the user.
  bool by_roles = false;  // By names such as payer and payee.
};

// `asked` are the user's two columns, or none. Refuses what is ambiguous, naming the option that
// settles it.
absl::StatusOr<FoundEnds> FindEnds(const Excerpt& table, const std::vector<std::string>& asked);

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_TABLES_ENDS_H_
