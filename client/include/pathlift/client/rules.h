#ifndef PATHLIFT_CLIENT_RULES_H_
#define PATHLIFT_CLIENT_RULES_H_

#include <string>
#include <vector>

namespace pathlift::client {

// Each member is the option of that name in docs/rules.md, spelled as on the command line. An empty
// one is not given. rules.def lists them in order:
//
//   Rules{.weight = "km", .max_weight = "70", .order = "lightest", .where = {"kind=road"}}
struct Rules {
#define PATHLIFT_RULE(type, name, value, help) type name = {};
#define PATHLIFT_CHOICE(type, name, words, help) std::string name = {};
#include "pathlift/v1/rules.def"
  // Not in that table, since it changes neither the solutions nor their order.
  bool allow_unknown = false;

  // What each solution comes with.
  bool gives_weight() const { return !weight.empty() || !vertex_weight.empty(); }
  bool gives_total() const { return gives_weight() || !total.empty(); }
  bool gives_edges() const {
    return parallel == "each" || (parallel.empty() && !(time.empty() && step.empty()));
  }

  // Whether a listing's limit is a part of the query. It then stays the same when the listing
  // resumes, and the server alone decides where to stop.
  bool owns_limit() const { return ties || !disjoint.empty(); }

  bool operator==(const Rules&) const = default;
};

}  // namespace pathlift::client

#endif  // PATHLIFT_CLIENT_RULES_H_
