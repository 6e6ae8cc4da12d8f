#include "server/engine/columns/pattern.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/engine/columns/named_cells.h"
#include "server/engine/columns/pattern_syntax.h"
#include "server/engine/columns/scanner.h"

namespace pathlift {
namespace {

// Gives each cell of an expression a position, and one more for each time that {m,n} repeats it.
// NOLINTBEGIN(misc-no-recursion): the parser limits the depth.
class AutomatonBuilder {
 public:
  // Sets all of the pattern but its column and kinds. False if it needs too many positions.
  bool Build(const Expression& expression, Pattern& pattern) {
    const Part whole = Add(expression);
    if (too_large_) return false;
    next_[0] = whole.first;
    pattern.last = whole.last;
    if (whole.may_be_empty) pattern.last.Add(0);
    pattern.previous.resize(next_.size());
    for (size_t position = 0; position < next_.size(); ++position) {
      next_[position].ForEach([&](size_t later) { pattern.previous[later].Add(position); });
    }
    pattern.next = std::move(next_);
    return true;
  }

  // By position, from 1.
  const std::vector<const Expression*>& cells() const { return cells_; }

 private:
  using Positions = Pattern::Positions;

  // A part of the expression: where its matches may start and end.
  struct Part {
    Positions first;
    Positions last;
    bool may_be_empty = true;
  };

  void Link(const Positions& from, const Positions& to) {
    from.ForEach([&](size_t position) { next_[position] |= to; });
  }

  void Append(Part& all, Part more) {
    Link(all.last, more.first);
    if (all.may_be_empty) all.first |= more.first;
    if (more.may_be_empty) more.last |= all.last;
    all = {all.first, more.last, all.may_be_empty && more.may_be_empty};
  }

  Part Add(const Expression& expression) {
    Part all;
    switch (expression.kind) {
      case Expression::Kind::kCell:
        return AddCell(expression);
      case Expression::Kind::kRepetition:
        return AddRepetition(expression);
      case Expression::Kind::kSequence:
        for (const Expression& part : expression.parts) Append(all, Add(part));
        break;
      case Expression::Kind::kChoice:
        all.may_be_empty = false;
        for (const Expression& part : expression.parts) {
          const Part other = Add(part);
          all.first |= other.first;
          all.last |= other.last;
          all.may_be_empty |= other.may_be_empty;
        }
    }
    return all;
  }

  Part AddCell(const Expression& cell) {
    too_large_ = next_.size() > Pattern::kMostPositions;
    if (too_large_) return {};
    Positions own;
    own.Add(next_.size());
    next_.emplace_back();
    cells_.push_back(&cell);
    return {own, own, false};
  }

  // x{2,4} is x x (x x?)?, and x{2,} is x x+.
  Part AddRepetition(const Expression& repetition) {
    const bool endless = repetition.most == Expression::kUnbounded;
    const uint32_t copies = endless ? std::max(repetition.least, 1U) : repetition.most;
    Part all;
    Positions last;
    for (uint32_t count = 1; count <= copies && !too_large_; ++count) {
      const Part copy = Add(repetition.parts.front());
      if (endless && count == copies) Link(copy.last, copy.first);
      Append(all, copy);
      if (count >= repetition.least) last |= all.last;
    }
    return {all.first, last, all.may_be_empty || repetition.least == 0};
  }

  std::vector<Positions> next_ = std::vector<Positions>(1);
  std::vector<const Expression*> cells_ = {nullptr};
  bool too_large_ = false;
};
// NOLINTEND(misc-no-recursion)

// Sorts the column's cells into kinds, by the positions that they match. `codes` is by value.
void FindKinds(const std::vector<const Expression*>& cells,
               const std::vector<std::vector<CellCode>>& codes, Pattern& pattern) {
  Pattern::Positions negated;
  absl::flat_hash_map<CellCode, Pattern::Positions> naming;
  for (size_t position = 1; position < cells.size(); ++position) {
    if (cells[position]->negated) negated.Add(position);
    for (const size_t value : cells[position]->values) {
      for (const CellCode code : codes[value]) naming[code].Add(position);
    }
  }
  pattern.kinds = {negated};
  pattern.kind_of = Zeroed<uint32_t>(pattern.column->texts.size());
  absl::flat_hash_map<decltype(negated.words), uint32_t> numbers;
  for (const std::vector<CellCode>& of_value : codes) {
    for (const CellCode code : of_value) {
      const Pattern::Positions& named = naming[code];
      const auto [number, is_new] = numbers.try_emplace(named.words, pattern.kinds.size());
      if (is_new) pattern.kinds.emplace_back(named - negated) |= negated - named;
      pattern.kind_of[code] = number->second;
    }
  }
}

void SplitKindsByDirection(const Pattern::Positions& against, Pattern& pattern) {
  std::vector<Pattern::Positions>& kinds = pattern.kinds;
  const size_t count = kinds.size();
  kinds.resize(3 * count);
  for (size_t kind = 0; kind < count; ++kind) {
    kinds[2 * count + kind] = kinds[kind];
    kinds[count + kind] = kinds[kind] & against;
    kinds[kind] = kinds[kind] - against;
  }
}

}  // namespace

absl::StatusOr<Pattern> Pattern::Parse(const LabeledGraph& graph, std::string_view text,
                                       bool of_vertices, bool allow_unknown, Interrupt& interrupt) {
  Scanner scanner(of_vertices ? "--vertex-pattern" : "--pattern", text);
  PATHLIFT_LET(auto name, scanner.Word(":"));
  if (name.empty() || !scanner.Take(":")) {
    return scanner.Mistake("a column and a colon must come first, as in 'type: a b+'");
  }
  PATHLIFT_LET(auto column, (of_vertices ? FindVertexColumn : FindEdgeColumn)(graph, name));
  std::vector<NamedValue> values;
  PATHLIFT_LET(auto expression, ParseExpression(scanner, values));
  Pattern pattern;
  pattern.column = column;
  AutomatonBuilder builder;
  if (!builder.Build(expression, pattern)) {
    return scanner.Mistake(absl::StrCat("the pattern is too large: it may have ", kMostPositions,
                                        " values, of which (a|b) is one and a{3} is three"));
  }
  PATHLIFT_LET(auto codes, FindNamedCells(*column, values, allow_unknown, interrupt));
  FindKinds(builder.cells(), codes, pattern);
  Positions against;
  for (size_t position = 1; position < builder.cells().size(); ++position) {
    if (builder.cells()[position]->against) against.Add(position);
  }
  if (!against.any()) return pattern;
  if (of_vertices) {
    return absl::InvalidArgumentError(
        "^ follows an arc against its direction, so it belongs in --pattern, not --vertex-pattern");
  }
  if (!graph.graph.directed()) {
    return absl::InvalidArgumentError(
        "^ follows an arc against its direction, but these edges have none: read the graph with "
        "--directed, or leave the ^ out");
  }
  pattern.arcs = graph.columns.get();
  SplitKindsByDirection(against, pattern);
  return pattern;
}

}  // namespace pathlift
