#ifndef PATHLIFT_SERVER_ENGINE_RULES_H_
#define PATHLIFT_SERVER_ENGINE_RULES_H_

// What a query asks of the columns of a graph, and of the shape of its solutions, as the user has
// spelled it. An empty text is an option that was not given. docs/rules.md says what they mean.

#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "server/graph/dates.h"

namespace pathlift {

enum class Combine : uint8_t { kSum, kProduct, kMin, kMax };
enum class Ranking : uint8_t { kNone, kLightest, kHeaviest, kShortest, kLongest };
enum class Parallel : uint8_t { kDefault, kMin, kMax, kSum, kEach, kAny };
enum class Disjoint : uint8_t { kNone, kEdges, kVertices };
// Numbers that are times count 10 to this power of seconds.
using TimeUnit = std::optional<int>;

struct Rules {
#define PATHLIFT_RULE(type, name, value, help) type name = {};
#define PATHLIFT_CHOICE(type, name, words, help) type name = {};
#include "proto/pathlift/v1/rules.def"

  bool operator==(const Rules&) const = default;

  // Whether no rule is set but those of these names. A method lists the rules that it serves, so
  // that one which is added later is not passed over.
  bool HasOnly(std::initializer_list<std::string_view> names) const;

  // Whether solutions come with a total of weights, with any total, and with their edges.
  bool HasTotals() const { return !weight.empty() || !vertex_weight.empty(); }
  bool ShowsTotals() const { return HasTotals() || !total.empty(); }
  bool HasEdges() const {
    return parallel == Parallel::kEach || (ChainsEdges() && parallel == Parallel::kDefault);
  }
  // Whether an edge is compared with those before it.
  bool ChainsEdges() const { return !time.empty() || !step.empty(); }
  bool PicksAWeight() const { return combine == Combine::kMin || combine == Combine::kMax; }
  // Whether the solutions depend on the limit of the listing.
  bool ReadsLimit() const { return ties || disjoint != Disjoint::kNone; }
  bool RanksByWeight() const { return order == Ranking::kLightest || order == Ranking::kHeaviest; }
  bool RanksByLength() const { return order == Ranking::kShortest || order == Ranking::kLongest; }
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_RULES_H_
