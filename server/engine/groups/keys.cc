#include "server/engine/groups/keys.h"

#include <algorithm>
#include <array>
#include <string_view>

#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/engine/columns/pattern_syntax.h"

namespace pathlift {
namespace {

// In the order of GroupKey.
constexpr std::array<std::string_view, 7> kKeyNames = {"source", "target",    "length",   "vertex",
                                                       "edge",   "last-edge", "component"};
constexpr std::string_view kCellsPrefix = "cells:";

std::vector<std::string> WithImpliedKeys(const Grouping& grouping) {
  std::vector<std::string> keys;
  if (grouping.pairs || grouping.per == "ends") {
    keys = {"source", "target"};
  } else if (!grouping.per.empty()) {
    keys = {grouping.per};
  }
  std::erase_if(keys, [&](const auto& key) { return std::ranges::count(grouping.keys, key) > 0; });
  keys.insert(keys.end(), grouping.keys.begin(), grouping.keys.end());
  return keys;
}

std::vector<Vertex> FirstsOfComponents(const Graph& graph, Interrupt& interrupt) {
  std::vector<Vertex> firsts(graph.vertex_count(), kNoVertex);
  std::vector<Vertex> open;
  for (Vertex first = 0; first < firsts.size(); ++first) {
    const auto reach = [&](Vertex v) {
      if (firsts[v] != kNoVertex) return;
      firsts[v] = first;
      open.push_back(v);
    };
    for (reach(first); !open.empty();) {
      const Vertex v = open.back();
      open.pop_back();
      if (interrupt.After(4 + 2 * graph.Degree(v))) return firsts;
      std::ranges::for_each(graph.Neighbors(v), reach);
      if (graph.directed()) std::ranges::for_each(graph.Predecessors(v), reach);
    }
  }
  return firsts;
}

}  // namespace

absl::StatusOr<GroupKeys> GroupKeys::Parse(const LabeledGraph& graph, const Grouping& grouping,
                                           Query& query) {
  const auto refuse = [](const auto&... parts) {
    return absl::InvalidArgumentError(absl::StrCat(parts...));
  };
  GroupKeys keys;
  keys.sums_ = grouping.sums;
  for (const std::string& name : WithImpliedKeys(grouping)) {
    Key key = {static_cast<GroupKey>(std::ranges::find(kKeyNames, name) - kKeyNames.begin())};
    if (name.starts_with(kCellsPrefix)) {
      PATHLIFT_LET(key.column, FindEdgeColumn(graph, name.substr(kCellsPrefix.size())));
    } else if (key.kind == GroupKey::kCells) {
      return refuse("--by: ", QuotedCell(name),
                    " is none of length, source, target, vertex, edge, last-edge, component and "
                    "cells:COLUMN");
    }
    if (std::ranges::count(keys.keys_, key) > 0) return refuse("--by has ", name, " twice");
    keys.keys_.push_back(key);
    keys.present_ |= 1U << static_cast<int>(key.kind);
  }

  Rules& rules = query.rules;
  const bool reads_edges = keys.Has(GroupKey::kCells) || keys.Has(GroupKey::kLastEdge);
  if ((reads_edges || keys.sums_) && rules.parallel == Parallel::kDefault)
    rules.parallel = Parallel::kEach;
  if (reads_edges && !rules.HasEdges())
    return refuse("cells and last-edge tell parallel edges apart, so --parallel can only be each");
  if (keys.sums_ && !rules.HasTotals()) return refuse("a sum needs --weight or --vertex-weight");
  if (query.cycles && (keys.Has(GroupKey::kSource) || keys.Has(GroupKey::kTarget)))
    return refuse("a cycle has no source or target: use the key vertex");
  return keys;
}

absl::Status GroupKeys::Bind(const BoundRules& bound, const Grouping& grouping, const Memo& memo,
                             Interrupt& interrupt) {
  bound_ = &bound;
  if (grouping.pairs) pairs_ = &*grouping.pairs;
  if (Has(GroupKey::kEdge) && bound.two_ways != nullptr && !bound.each()) {
    return absl::InvalidArgumentError(
        "with ^ a step may be taken by either of two opposite arcs, so --by edge needs --parallel "
        "each");
  }
  if (Has(GroupKey::kLastEdge) && bound.cycles && !bound.rules.ChainsEdges() && !bound.pattern &&
      !bound.vertex_pattern) {
    return absl::InvalidArgumentError(
        "a cycle has a last edge only if --time, --step or a pattern says where it starts: use "
        "--by edge");
  }
  if (Has(GroupKey::kCells))
    cells_of_facts_ = std::ranges::find(keys_, GroupKey::kCells, &Key::kind)->column;
  if (bound.each() && (sums_ || cells_of_facts_ != nullptr)) {
    PATHLIFT_LET(facts_, RowFacts::Of(*bound.stored->columns, sums_ ? &*bound.weights : nullptr,
                                      cells_of_facts_, memo, interrupt));
  }
  if (Has(GroupKey::kComponent)) components_ = FirstsOfComponents(bound.stored->graph, interrupt);
  return interrupt.stopped() ? Interrupt::Error() : absl::OkStatus();
}

bool GroupKeys::Within(std::initializer_list<GroupKey> keys) const {
  uint32_t others = present_;
  for (const GroupKey key : keys) others &= ~(1U << static_cast<int>(key));
  return others == 0;
}

// An undirected edge among arcs is two rows with one number.
EdgeRow GroupKeys::FirstOfEdge(EdgeRow row) const {
  const Columns& columns = *bound_->stored->columns;
  return row > 0 && columns.number(row - 1) == columns.number(row) ? row - 1 : row;
}

// A cell is twice its code, one more if it is followed against its arc, and one more so that a 0
// can end the cells.
void GroupKeys::Locate(const Traits& traits, GroupAddress& address) const {
  address.resize(0);
  if (Has(GroupKey::kSource)) address.push_back(pairs_ != nullptr ? traits.pair : traits.source);
  for (const Key& key : keys_) {
    switch (key.kind) {
      case GroupKey::kSource:
        break;
      case GroupKey::kTarget:
        address.push_back(traits.target);
        break;
      case GroupKey::kLength:
        address.push_back(traits.length);
        break;
      case GroupKey::kVertex:
        address.push_back(traits.vertex);
        break;
      case GroupKey::kEdge: {
        auto [from, to] = traits.edge;
        if (from > to && !bound_->stored->graph.directed()) std::swap(from, to);
        address.push_back(bound_->each() ? FirstOfEdge(traits.row) : from);
        if (!bound_->each()) address.push_back(to);
        break;
      }
      case GroupKey::kLastEdge:
        address.push_back(FirstOfEdge(traits.last_row));
        break;
      case GroupKey::kComponent:
        address.push_back(components_[traits.source]);
        break;
      case GroupKey::kCells:
        for (size_t i = 0; i < traits.rows.size(); ++i) {
          const EdgeRow row = traits.rows[i];
          const RowFacts::Fact& fact = facts_->by_row[row];
          const bool against = bound_->two_ways != nullptr && fact.from != traits.vertices[i];
          const CellCode cell = key.column == cells_of_facts_ ? fact.cell : key.column->codes[row];
          address.push_back(2 * cell + (against ? 2 : 1));
        }
        address.push_back(0);
    }
  }
}

bool GroupKeys::CellsComeBefore(EdgeRows first, EdgeRows second) const {
  for (const Key& key : keys_) {
    for (size_t i = 0; key.column != nullptr && i < first.size(); ++i) {
      const Column& cells = *key.column;
      if (cells.codes[first[i]] != cells.codes[second[i]])
        return cells[first[i]] < cells[second[i]];
    }
  }
  return false;
}

GroupRows GroupKeys::NoRows() const {
  GroupRows rows;
  for (const auto& [kind, column] : keys_) {
    if (kind == GroupKey::kCells) {
      rows.columns.push_back({std::string(kCellsPrefix) + column->head.Title()});
    } else if (kind == GroupKey::kEdge && !bound_->each()) {
      rows.columns.push_back({"from", true});
      rows.columns.push_back({"to", true});
    } else {
      const bool is_text =
          kind == GroupKey::kLength || kind == GroupKey::kEdge || kind == GroupKey::kLastEdge;
      rows.columns.push_back({std::string(kKeyNames[static_cast<int>(kind)]), !is_text});
    }
  }
  rows.columns.push_back({"count"});
  if (sums_) rows.columns.push_back({"sum"});
  return rows;
}

size_t GroupKeys::AddRow(const GroupAddress& address, const Subtotal& subtotal,
                         GroupRows& rows) const {
  const uint32_t* next = address.data() + (Has(GroupKey::kSource) ? 1 : 0);
  GroupRows::Column* column = rows.columns.data();
  size_t bytes = sizeof(uint32_t) * rows.columns.size();
  const auto add_text = [&](auto append) {
    const size_t before = column->texts.size();
    append(column->texts);
    bytes += column->texts.size() - before;
    column++->EndText();
  };
  for (const Key& key : keys_) {
    if (key.kind == GroupKey::kSource) {
      column++->vertices.push_back(pairs_ != nullptr ? (*pairs_)[address[0]].from : address[0]);
    } else if (column->of_vertices) {
      column++->vertices.push_back(*next++);
      if (key.kind == GroupKey::kEdge) column++->vertices.push_back(*next++);
    } else if (key.kind == GroupKey::kLength) {
      add_text([&](std::string& text) { absl::StrAppend(&text, *next++); });
    } else if (key.kind != GroupKey::kCells) {
      add_text([&](std::string& text) { text += bound_->EdgeName(*next++); });
    } else {
      add_text([&](std::string& text) {
        for (const uint32_t* const first = next; *next != 0; ++next) {
          absl::StrAppend(&text, next != first ? " " : "", *next % 2 == 0 ? "^" : "",
                          SpellValue(key.column->texts[(*next - 1) / 2]));
        }
        ++next;
      });
    }
  }
  add_text([&](std::string& text) { subtotal.count.AppendTo(text); });
  const bool rounded = bound_->rules.combine == Combine::kProduct;
  if (sums_) add_text([&](std::string& text) { subtotal.sum.AppendTo(text, rounded); });
  ++rows.size;
  return bytes;
}

void GroupRows::DropFirst(size_t rows) {
  if (rows == 0) return;
  size -= rows;
  for (Column& column : columns) {
    std::vector<uint32_t>& numbers = column.of_vertices ? column.vertices : column.ends;
    const uint32_t dropped = column.of_vertices ? 0 : column.ends[rows - 1];
    numbers.erase(numbers.begin(), numbers.begin() + static_cast<ptrdiff_t>(rows));
    column.texts.erase(0, dropped);
    for (uint32_t& end : column.ends) end -= dropped;
  }
}

}  // namespace pathlift
