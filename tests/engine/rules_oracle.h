#ifndef PATHLIFT_TESTS_ENGINE_RULES_ORACLE_H_
#define PATHLIFT_TESTS_ENGINE_RULES_ORACLE_H_

// A naive oracle for rules. It shares no code with the engine: it tries every sequence of rows, and
// tests the rules on the finished sequences. Patterns go to std::regex.

#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "tests/engine/oracle.h"

namespace pathlift::testing {

// A --step. A column is w for the weight, d for the day, or t for the type.
struct RuledStep {
  char column = 'w';
  std::string op = "<=";
  int factor = 10;  // In tenths, as is the offset.
  char column_before = 'w';
  int offset = 0;
};

struct RuledCase {
  Sketch sketch;  // Its edges are the rows, with loops and repeats.
  Question question;
  // By row, and by vertex. Weights are in tenths, and a type is one letter.
  std::vector<int> weights;
  std::vector<int> times;
  std::string types;
  std::vector<int> vertex_weights;
  std::string vertex_types;

  bool weighs_edges = false;
  bool weighs_vertices = false;
  bool product = false;
  std::string parallel = "min";
  std::optional<int> min_weight;  // In tenths.
  std::optional<int> max_weight;
  char banned_type = 0;
  char banned_vertex_type = 0;
  std::string pattern;  // Over letters, with spaces between them.
  std::string vertex_pattern;
  bool timed = false;
  bool same_time = false;
  int within = 1000;
  int max_gap = 1000;
  std::optional<int> since;
  std::vector<RuledStep> steps;
  bool any = false;  // With times or steps: `parallel` is min or max, as the query prefers.
  bool induced = false;
  bool maximal = false;

  std::string pick;  // "min" or "max" for a total that is one of the weights.
  Solution via;
  std::vector<std::pair<uint32_t, uint32_t>> through_edges;
  std::vector<int> fees;  // By row, for --total. Empty without that.
  std::optional<int> min_fee;
  std::optional<int> max_fee;
};

struct RuledSolution {
  Solution vertices;
  Solution rows;  // Empty unless each choice of parallel edges is a solution.
  auto operator<=>(const RuledSolution&) const = default;
};

// The same for all spellings of one solution.
RuledSolution Identity(const RuledCase& given, const RuledSolution& spelling);
// Its total, if that spelling is a solution.
std::optional<double> TotalIfValid(const RuledCase& given, const RuledSolution& spelling);
// The sum of the fees of such a spelling.
int FeeOf(const RuledCase& given, const RuledSolution& spelling);
// The identities of all solutions, sorted.
std::vector<RuledSolution> RuledOracle(const RuledCase& given);

}  // namespace pathlift::testing

#endif  // PATHLIFT_TESTS_ENGINE_RULES_ORACLE_H_
