#include "tests/engine/rules_oracle.h"

#include <algorithm>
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

Solution RowsBetween(const RuledCase& given, uint32_t a, uint32_t b) {
  Solution rows;
  for (uint32_t row = 0; row < given.types.size(); ++row) {
    const auto edge = given.sketch.edges[row];
    const bool joins =
        edge == std::pair(a, b) || (!given.sketch.directed && edge == std::pair(b, a));
    if (joins && given.types[row] != given.banned_type && Present(given, a) && Present(given, b))
      rows.push_back(row);
  }
  return rows;
}

bool Matches(std::string pattern, const std::string& word) {
  static std::map<std::string, std::regex> compiled;
  std::erase(pattern, ' ');
  return pattern.empty() ||
         std::regex_match(word, compiled.try_emplace(pattern, pattern).first->second);
}

bool HasRightShape(const RuledCase& given, const RuledSolution& found) {
  const Solution& path = found.vertices;
  const bool each = given.parallel == "each";
  size_t edges = 0;
  for (const uint32_t a : path) {
    for (const uint32_t b : path) {
      const size_t rows = given.sketch.directed || a <= b ? RowsBetween(given, a, b).size() : 0;
      edges += each ? rows : a != b && rows > 0 ? 1 : 0;
    }
  }
  if (given.induced && edges != path.size() - (given.question.cycles ? 0 : 1)) return false;
  for (uint32_t v = 0; given.maximal && v < given.sketch.size; ++v) {
    if (Among(path, v)) continue;
    if (given.question.from.empty() && !RowsBetween(given, v, path.front()).empty()) return false;
    if (given.question.to.empty() && !RowsBetween(given, path.back(), v).empty()) return false;
  }
  for (size_t i = 1; given.timed && i < found.rows.size(); ++i) {
    const int gap = given.times[found.rows[i]] - given.times[found.rows[i - 1]];
    if (gap < (given.same_time ? 0 : 1) || gap > given.max_gap) return false;
    if (given.times[found.rows[i]] - given.times[found.rows[0]] > given.within) return false;
  }
  return true;
}

bool MatchesPatterns(const RuledCase& given, const Solution& path,
                     const std::vector<Solution>& steps) {
  if (given.question.cycles && !(given.pattern + given.vertex_pattern).empty() &&
      path[0] != given.question.through[0])
    return false;
  std::string word;
  for (const uint32_t v : path) word += given.vertex_types[v];
  std::set<std::string> words = {""};
  for (const Solution& rows : steps) {
    for (const std::string& start : std::exchange(words, {})) {
      for (const uint32_t row : rows) words.insert(start + given.types[row]);
    }
  }
  return Matches(given.vertex_pattern, word) &&
         std::ranges::any_of(
             words, [&](const std::string& other) { return Matches(given.pattern, other); });
}

std::optional<double> TotalWithinBounds(const RuledCase& given, const Solution& path,
                                        const std::vector<Solution>& steps) {
  std::vector<int64_t> tenths;
  for (const uint32_t v : given.weighs_vertices ? path : Solution())
    tenths.push_back(given.vertex_weights[v]);
  for (const Solution& rows : given.weighs_edges ? steps : std::vector<Solution>()) {
    int64_t& weight = tenths.emplace_back(given.parallel == "sum" ? 0 : given.weights[rows[0]]);
    for (const uint32_t row : rows) {
      const int64_t own = given.weights[row];
      weight = given.parallel == "sum"   ? weight + own
               : given.parallel == "max" ? std::max(weight, own)
                                         : std::min(weight, own);
    }
  }
  __extension__ __int128 above = given.product ? 1 : 0;
  __extension__ __int128 below = given.product ? 1 : 10;
  for (const int64_t weight : tenths) {
    above = given.product ? above * weight : above + weight;
    below *= given.product ? 10 : 1;
  }
  if ((given.min_weight && 10 * above < *given.min_weight * below) ||
      (given.max_weight && 10 * above > *given.max_weight * below)) {
    return std::nullopt;
  }
  return static_cast<double>(above) / static_cast<double>(below);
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
  std::ranges::sort(identity.rows);
  return identity;
}

std::optional<double> TotalIfValid(const RuledCase& given, const RuledSolution& spelling) {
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
  if (!std::ranges::all_of(question.through, [&](uint32_t v) { return Among(path, v); }))
    return std::nullopt;
  std::vector<Solution> steps;
  for (size_t i = 0; i + (question.cycles ? 0 : 1) < path.size(); ++i) {
    Solution& rows = steps.emplace_back(RowsBetween(given, path[i], path[(i + 1) % path.size()]));
    if (each) std::erase_if(rows, [&](uint32_t row) { return row != spelling.rows.at(i); });
    if (rows.empty()) return std::nullopt;
  }
  if (!HasRightShape(given, spelling) || !MatchesPatterns(given, path, steps)) return std::nullopt;
  return TotalWithinBounds(given, path, steps);
}

std::vector<RuledSolution> RuledOracle(const RuledCase& given) {
  std::set<RuledSolution> found;
  for (uint32_t v = 0; v < given.sketch.size; ++v) Extend(given, {{v}, {}}, found);
  return {found.begin(), found.end()};
}

}  // namespace pathlift::testing
