#include "server/engine/query.h"

#include <algorithm>
#include <type_traits>

#include "absl/strings/str_cat.h"
#include "server/base/random.h"
#include "server/graph/order.h"
#include "transport/rule_table.h"

namespace pathlift {
namespace {

// A text for the value of a rule that is set. Different values get different texts.
template <typename Value>
std::string KeyText(const Value& value) {
  if constexpr (std::is_same_v<Value, std::string>) {
    return absl::StrCat(value.size(), ":", value);
  } else if constexpr (std::is_same_v<Value, std::vector<std::string>>) {
    std::string text;
    for (const std::string& item : value) text += KeyText(item);
    return text;
  } else if constexpr (std::is_same_v<Value, TimeUnit>) {
    return absl::StrCat(value.value_or(0));
  } else {
    return absl::StrCat(static_cast<int>(value));
  }
}

std::vector<Vertex> StopsAsOneList(const Query& query) {
  std::vector<Vertex> list = query.via;
  for (const auto [from, to] : query.through_edges) list.insert(list.end(), {from, to});
  return list;
}

}  // namespace

bool Rules::HasOnly(std::initializer_list<std::string_view> names) const {
  bool has_other = false;
  static const Rules none;
  const auto check = [&](const RuleRow& row, const auto& value, const auto& unset) {
    has_other = has_other || (value != unset && std::ranges::count(names, row.name) == 0);
  };
  ForEachRule(check, *this, none);
  return !has_other;
}

absl::Status CheckQuery(const Graph& graph, const Query& query) {
  const auto refuse = [](const auto&... parts) {
    return absl::InvalidArgumentError(absl::StrCat(parts...));
  };
  if (graph.vertex_count() > kMostVertices) {
    return refuse("the graph has more than ", kMostVertices, " vertices");
  }
  if (query.lengths.min == 0) return refuse("k counts vertices, so it must be at least 1");
  if (query.lengths.empty()) return refuse("the range ", query.lengths.ToString(), " is empty");
  if (query.shard.index >= query.shard.count) {
    return refuse("there is no shard ", query.shard.index, " of ", query.shard.count,
                  ": shards count from 0");
  }
  if (query.cycles && !(query.sources.empty() && query.targets.empty())) {
    return refuse("a cycle has no ends: use --through in place of --from and --to");
  }
  if (query.strategy == Strategy::kKernel && !query.kernel.Serves(graph.directed())) {
    return refuse("the clique kernel is for undirected graphs: use vertex-cover or components:R");
  }
  if (query.modulator && query.strategy != Strategy::kKernel) {
    return refuse("a modulator needs the name of the kernel that it is for");
  }
  if (query.precompute && query.strategy == Strategy::kDirect) {
    return refuse("precomputing needs a kernel");
  }
  const uint32_t largest = query.kernel.largest_part();
  if (query.strategy == Strategy::kKernel && (largest < 1 || largest > kMaxComponentSize)) {
    return refuse("the component size must be from 1 to ", kMaxComponentSize, ", not ", largest);
  }
  const std::vector<Vertex> none;
  const std::vector<Vertex> stops = StopsAsOneList(query);
  for (const auto* list : {&query.sources, &query.targets, &query.through, &query.avoid, &stops,
                           query.modulator ? &*query.modulator : &none}) {
    for (const Vertex v : *list) {
      if (v >= graph.vertex_count()) return refuse("the graph has no vertex number ", v);
    }
  }
  return absl::OkStatus();
}

bool Query::EndsOverlap() const {
  std::vector<Vertex> sorted = targets;
  SortUnique(sorted);
  return std::ranges::any_of(sources,
                             [&](Vertex v) { return std::ranges::binary_search(sorted, v); });
}

std::string KeyOf(const Rules& rules) {
  std::vector<std::string> texts = {
      absl::StrCat(static_cast<int>(rules.combine), static_cast<int>(rules.order),
                   static_cast<int>(rules.parallel), static_cast<int>(rules.date_order),
                   rules.same_time, rules.induced, rules.maximal, rules.where.size()),
      rules.weight,
      rules.vertex_weight,
      rules.min_weight,
      rules.max_weight,
      rules.pattern,
      rules.vertex_pattern,
      rules.edge_id,
      rules.time,
      rules.within,
      rules.max_gap};
  // Those rows of the table have fixed places. A later one counts only if it is set, so that a new
  // rule changes the id of no plan that does without it.
  constexpr int kFixedRows = 19;
  int rows = 0;
  const Rules none;
  const auto add_if_set = [&](const RuleRow& row, const auto& value, const auto& unset) {
    if (++rows > kFixedRows && value != unset) {
      absl::StrAppend(&texts.front(), "/", row.name, "=", KeyText(value));
    }
  };
  ForEachRule(add_if_set, rules, none);
  texts.insert(texts.end(), rules.where.begin(), rules.where.end());
  texts.insert(texts.end(), rules.vertex_where.begin(), rules.vertex_where.end());
  std::string key;
  for (uint64_t hash : {1, 2}) {
    for (const std::string& text : texts) {
      hash = Mix(hash, text.size());
      for (const char c : text) hash = Mix(hash, static_cast<unsigned char>(c));
    }
    absl::StrAppend(&key, absl::Hex(hash, absl::kZeroPad16));
  }
  return key;
}

uint64_t HashOf(const Query& query, const Graph& graph, uint64_t seed) {
  uint64_t hash = Mix(Mix(seed, query.cycles), query.modulator.has_value());
  if (query.rules != Rules()) {
    for (const char c : KeyOf(query.rules)) hash = Mix(hash, c);
  }
  hash = Mix(Mix(hash, query.lengths.min), std::min(query.lengths.max, graph.vertex_count()));
  for (std::vector<Vertex> list : {query.sources, query.targets, query.through, query.avoid,
                                   query.modulator.value_or(std::vector<Vertex>())}) {
    hash = Mix(hash, list.size());
    SortUnique(list);
    for (const Vertex v : list) hash = Mix(hash, v);
  }
  if (query.NamesStops()) hash = Mix(hash, query.via.size());
  for (const Vertex v : StopsAsOneList(query)) hash = Mix(hash, v);
  if (query.limit) hash = Mix(hash, *query.limit);
  return hash;
}

}  // namespace pathlift
