#include "tests/engine/rules_oracle.h"

#include <algorithm>
#include <cctype>
#include <map>
#include <regex>
#include <set>
#include <utility>

namespace pathlift::testing {
namespace {

bool Among(const Solution& list, uint32_t v) { return std::ranges::count(list, v) > 0; }

bool Present(const RuledCase& given, uint32_t v) {
  return !Among(given.question.avoid, v) && given.vertex_types[v] != given.banned_vertex_type;
}

bool GoesAgainst(const RuledCase& given) { return given.pattern.find('^') != std::string::npos; }

Solution RowsBetween(const RuledCase& given, uint32_t a, uint32_t b) {
  const bool both_ways = !given.sketch.directed || GoesAgainst(given);
  Solution rows;
  for (uint32_t row = 0; row < given.types.size(); ++row) {
    const auto edge = given.sketch.edges[row];
    const bool joins = edge == std::pair(a, b) || (both_ways && edge == std::pair(b, a));
    if (joins && given.types[row] != given.banned_type && Present(given, a) && Present(given, b))
      rows.push_back(row);
  }
  return rows;
}

// In a word, an arc that is followed backwards has a capital letter.
std::string ToRegex(const std::string& pattern) {
  std::string regex;
  for (size_t i = 0; i < pattern.size(); ++i) {
    const bool against = pattern[i] == '^';
    const char sign = pattern[against ? ++i : i];
    if (sign == '.') regex += against ? "[A-Z]" : "[a-z]";
    if (sign != '.' && sign != ' ') regex += static_cast<char>(against ? std::toupper(sign) : sign);
  }
  return regex;
}

bool Matches(const std::string& pattern, const std::string& word) {
  static std::map<std::string, std::regex> compiled;
  if (!compiled.contains(pattern)) compiled.emplace(pattern, ToRegex(pattern));
  return pattern.empty() || std::regex_match(word, compiled.at(pattern));
}

bool HasRightShape(const RuledCase& given, const RuledSolution& found) {
  const Solution& path = found.vertices;
  const bool each = given.parallel == "each";
  size_t edges = 0;
  for (const uint32_t a : path) {
    for (const uint32_t b : path) {
      const auto is_own = [&](uint32_t row) {
        return given.sketch.directed ? given.sketch.edges[row].first == a : a <= b;
      };
      const size_t rows = std::ranges::count_if(RowsBetween(given, a, b), is_own);
      edges += each ? rows : a != b && rows > 0 ? 1 : 0;
    }
  }
  if (given.induced && edges != path.size() - (given.question.cycles ? 0 : 1)) return false;
  for (uint32_t v = 0; given.maximal && v < given.sketch.size; ++v) {
    if (Among(path, v)) continue;
    if (given.question.from.empty() && !RowsBetween(given, v, path.front()).empty()) return false;
    if (given.question.to.empty() && !RowsBetween(given, path.back(), v).empty()) return false;
  }
  return true;
}

bool Holds(const RuledCase& given, const RuledStep& step, uint32_t before, uint32_t next) {
  const auto tenths = [&](char column, uint32_t row) {
    return column == 'w'   ? given.weights[row]
           : column == 'd' ? 10 * given.times[row]
                           : given.types[row];
  };
  const int left = 10 * tenths(step.column, next);
  const int right = step.factor * tenths(step.column_before, before) + 10 * step.offset;
  if (step.op == "!=") return left != right;
  return step.op.find(left < right ? '<' : left > right ? '>' : '=') != std::string::npos;
}

bool Chains(const RuledCase& given, const Solution& rows) {
  for (size_t i = 1; i < rows.size(); ++i) {
    for (const RuledStep& step : given.steps) {
      if (!Holds(given, step, rows[i - 1], rows[i])) return false;
    }
    if (!given.timed) continue;
    const int gap = given.times[rows[i]] - given.times[rows[i - 1]];
    if (gap < (given.same_time ? 0 : 1) || gap > given.max_gap) return false;
    if (given.times[rows[i]] - given.times[rows[0]] > given.within) return false;
  }
  return !given.since || (!rows.empty() && given.times[rows.back()] >= *given.since);
}

// A total, as a fraction.
struct Total {
  __extension__ __int128 above;
  __extension__ __int128 below;
  int fee = 0;
};

// `tenths` has a weight for each edge.
Total TotalOf(const RuledCase& given, const Solution& path, std::vector<int64_t> tenths) {
  if (!given.weighs_edges) tenths.clear();
  for (const uint32_t v : given.weighs_vertices ? path : Solution())
    tenths.push_back(given.vertex_weights[v]);
  if (given.pick == "min") return {std::ranges::min(tenths), 10};
  if (given.pick == "max") return {std::ranges::max(tenths), 10};
  Total total = {given.product ? 1 : 0, given.product ? 1 : 10};
  for (const int64_t weight : tenths) {
    total.above = given.product ? total.above * weight : total.above + weight;
    total.below *= given.product ? 10 : 1;
  }
  return total;
}

bool IsBetter(const RuledCase& given, const Total& one, const Total& other) {
  return given.parallel == "max" ? one.above > other.above : one.above < other.above;
}

bool HasBetterFee(const RuledCase& given, const Total& one, const Total& other) {
  const bool high =
      given.weighs_edges || given.any ? given.min_fee && !given.max_fee : given.parallel == "max";
  return one.above == other.above && (high ? one.fee > other.fee : one.fee < other.fee);
}

bool HasStops(const RuledCase& given, const Solution& path) {
  Solution passed;
  std::ranges::copy_if(path, std::back_inserter(passed),
                       [&](auto v) { return Among(given.via, v); });
  if (given.question.cycles && !passed.empty())
    std::ranges::rotate(passed, std::ranges::find(passed, given.via[0]));
  std::set<std::pair<uint32_t, uint32_t>> edges;
  for (size_t i = 0; i + (given.question.cycles ? 0 : 1) < path.size(); ++i) {
    const uint32_t next = path[(i + 1) % path.size()];
    edges.emplace(path[i], next);
    if (!given.sketch.directed || GoesAgainst(given)) edges.emplace(next, path[i]);
  }
  return passed == given.via &&
         std::ranges::all_of(given.through_edges, [&](auto edge) { return edges.contains(edge); });
}

// Of all choices of one row for each step that match the patterns, the best total.
std::optional<Total> BestMatch(const RuledCase& given, const Solution& path,
                               const std::vector<Solution>& steps) {
  if (given.question.cycles && !(given.pattern + given.vertex_pattern).empty() &&
      path[0] != given.question.through[0])
    return std::nullopt;
  std::string of_vertices;
  for (const uint32_t v : path) of_vertices += given.vertex_types[v];
  if (!Matches(given.vertex_pattern, of_vertices)) return std::nullopt;

  std::set<std::pair<std::string, Solution>> choices = {{}};
  for (const Solution& rows : steps) {
    for (const auto& [word, chosen] : std::exchange(choices, {})) {
      for (const uint32_t row : rows) {
        if (Among(chosen, row)) continue;
        Solution more = chosen;
        more.push_back(row);
        const auto [from, to] = given.sketch.edges[row];
        if (!given.sketch.directed || from == path[word.size()])
          choices.emplace(word + given.types[row], more);
        if (GoesAgainst(given) && to == path[word.size()])
          choices.emplace(word + static_cast<char>(std::toupper(given.types[row])), more);
      }
    }
  }
  std::optional<Total> best;
  for (const auto& [word, chosen] : choices) {
    if (!Chains(given, chosen)) continue;
    std::vector<int64_t> tenths(chosen.size());
    int fee = 0;
    for (size_t i = 0; i < chosen.size(); ++i) {
      for (const uint32_t row : steps[i]) {
        if (given.parallel != "sum" && row != chosen[i]) continue;
        tenths[i] += given.weights[row];
        fee += given.fees.empty() ? 0 : given.fees[row];
      }
    }
    if (fee < given.min_fee.value_or(fee) || fee > given.max_fee.value_or(fee)) continue;
    Total total = TotalOf(given, path, tenths);
    total.fee = fee;
    if (Matches(given.pattern, word) &&
        (!best || IsBetter(given, total, *best) || HasBetterFee(given, total, *best)))
      best = total;
  }
  return best;
}

// The total of a spelling that obeys all but the bounds on that.
std::optional<Total> TotalIfAllowed(const RuledCase& given, const RuledSolution& spelling) {
  const Question& question = given.question;
  const Solution& path = spelling.vertices;
  const bool each = given.parallel == "each";
  if (path.size() < question.least || path.size() > question.most || !HasRightEnds(path, question))
    return std::nullopt;
  if (question.cycles && !each && path.size() < (given.sketch.directed ? 2U : 3U))
    return std::nullopt;
  if (!Present(given, path[0]) ||
      std::set(spelling.rows.begin(), spelling.rows.end()).size() < spelling.rows.size())
    return std::nullopt;
  if (!std::ranges::all_of(question.through, [&](uint32_t v) { return Among(path, v); }) ||
      !HasStops(given, path))
    return std::nullopt;
  std::vector<Solution> steps;
  for (size_t i = 0; i + (question.cycles ? 0 : 1) < path.size(); ++i) {
    Solution& rows = steps.emplace_back(RowsBetween(given, path[i], path[(i + 1) % path.size()]));
    if (each) std::erase_if(rows, [&](uint32_t row) { return row != spelling.rows.at(i); });
    if (rows.empty()) return std::nullopt;
  }
  return HasRightShape(given, spelling) ? BestMatch(given, path, steps) : std::nullopt;
}

// NOLINTNEXTLINE(misc-no-recursion)
void Extend(const RuledCase& given, const RuledSolution& path, std::set<RuledSolution>& found) {
  const bool each = given.parallel == "each";
  if (!given.question.cycles && TotalIfValid(given, path)) found.insert(Identity(given, path));
  for (uint32_t v = 0; v < given.sketch.size; ++v) {
    for (const uint32_t row : RowsBetween(given, path.vertices.back(), v)) {
      RuledSolution longer = path;
      if (each) longer.rows.push_back(row);
      if (given.question.cycles && v == path.vertices[0] && TotalIfValid(given, longer))
        found.insert(Identity(given, longer));
      longer.vertices.push_back(v);
      if (!Among(path.vertices, v) && path.vertices.size() < given.question.most)
        Extend(given, longer, found);
      if (!each) break;
    }
  }
}

}  // namespace

RuledSolution Identity(const RuledCase& given, const RuledSolution& spelling) {
  RuledSolution identity = {
      Canonical(spelling.vertices, given.question.cycles, given.sketch.directed), spelling.rows};
  // Where arcs are followed both ways, a cycle of two may take its rows in either order.
  if (!GoesAgainst(given)) std::ranges::sort(identity.rows);
  return identity;
}

std::optional<double> TotalIfValid(const RuledCase& given, const RuledSolution& spelling) {
  const std::optional<Total> total = TotalIfAllowed(given, spelling);
  if (!total) return std::nullopt;
  const bool turns = given.any && given.question.cycles;
  RuledSolution turned = spelling;
  for (size_t i = 0; i < (turns ? spelling.vertices.size() : 1); ++i) {
    if (turns) std::ranges::rotate(turned.vertices, turned.vertices.begin() + 1);
    const std::optional<Total> forwards = turns ? TotalIfAllowed(given, turned) : std::nullopt;
    if (forwards && IsBetter(given, *forwards, *total)) return std::nullopt;
    if (given.sketch.directed || given.parallel == "each") continue;
    RuledSolution reverse = turned;
    std::reverse(reverse.vertices.begin() + (given.question.cycles ? 1 : 0),
                 reverse.vertices.end());
    const std::optional<Total> backwards = TotalIfAllowed(given, reverse);
    if (backwards && IsBetter(given, *backwards, *total)) return std::nullopt;
  }
  if ((given.min_weight && 10 * total->above < *given.min_weight * total->below) ||
      (given.max_weight && 10 * total->above > *given.max_weight * total->below)) {
    return std::nullopt;
  }
  return static_cast<double>(total->above) / static_cast<double>(total->below);
}

int FeeOf(const RuledCase& given, const RuledSolution& spelling) {
  return TotalIfAllowed(given, spelling)->fee;
}

std::vector<RuledSolution> RuledOracle(const RuledCase& given) {
  std::set<RuledSolution> found;
  for (uint32_t v = 0; v < given.sketch.size; ++v) Extend(given, {{v}, {}}, found);
  return {found.begin(), found.end()};
}

}  // namespace pathlift::testing
