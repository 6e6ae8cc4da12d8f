#ifndef PATHLIFT_CLIENT_TOTALS_H_
#define PATHLIFT_CLIENT_TOTALS_H_

// With Rules::total, a solution's Details::total has several numbers between commas: the weight's
// total, if there is a weight, and then the sum of each further column.
//
//   const TotalReader reader({.weight = "km", .total = {"toll<=76"}});
//   const Totals totals = reader.Read("681,72");   // .weight is "681", .sums.at("toll") is "72"

#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "pathlift/client/rules.h"

namespace pathlift::client {

// Numbers in decimal. They are views of the text that was read.
struct Totals {
  std::string_view weight = {};                                    // Empty without a weight.
  std::map<std::string, std::string_view, std::less<>> sums = {};  // By column.
};

class TotalReader {
 public:
  explicit TotalReader(const Rules& rules);

  bool has_weight() const { return has_weight_; }
  // The columns of Rules::total without their bounds: each once, in order of first mention.
  const std::vector<std::string>& columns() const { return columns_; }

  // Requires the Details::total of a query with these rules.
  Totals Read(std::string_view total) const;
  // Removes the first number from `total`, and returns it. Empty if none is left.
  static std::string_view TakeNumber(std::string_view& total);

 private:
  bool has_weight_;
  std::vector<std::string> columns_;
};

}  // namespace pathlift::client

#endif  // PATHLIFT_CLIENT_TOTALS_H_
