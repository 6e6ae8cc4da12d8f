#include "server/engine/columns/pattern.h"

#include <optional>
#include <utility>

#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/engine/columns/scanner.h"

namespace pathlift {
namespace {

// NOLINTBEGIN(misc-no-recursion): at most kDeepest levels.
class PatternParser {
 public:
  PatternParser(Scanner& scanner, const Column& column, std::vector<std::string>& notes,
                Interrupt& interrupt)
      : scanner_(scanner), column_(column), notes_(notes), interrupt_(interrupt) {}

  absl::StatusOr<Pattern> Run() {
    PATHLIFT_LET(auto whole, Alternatives(0));
    if (!scanner_.AtEnd()) return scanner_.Mistake("this ) closes nothing");

    Pattern pattern;
    pattern.column = &column_;
    next_[0] = whole.first;
    pattern.last = whole.last;
    if (whole.may_be_empty) pattern.last.Add(0);
    pattern.previous.resize(next_.size());
    pattern.kinds.resize(1);
    pattern.kind_of = Zeroed<uint32_t>(pattern.column->texts.size());
    for (size_t position = 0; position < next_.size(); ++position) {
      next_[position].ForEach([&](size_t later) { pattern.previous[later].Add(position); });
      if (symbols_[position].any) pattern.kinds[0].Add(position);
      for (const CellCode code : symbols_[position].codes) {
        uint32_t& kind = pattern.kind_of[code];
        if (kind == 0) kind = pattern.kinds.size();
        if (kind == pattern.kinds.size()) pattern.kinds.emplace_back();
        pattern.kinds[kind].Add(position);
      }
    }
    for (Pattern::Positions& kind : pattern.kinds) kind |= pattern.kinds[0];
    pattern.next = std::move(next_);
    return pattern;
  }

 private:
  using Positions = Pattern::Positions;
  static constexpr int kDeepest = 64;

  struct Symbol {
    bool any = false;
    std::vector<CellCode> codes;
  };
  // A part of the expression: where its matches may start and end.
  struct Part {
    Positions first;
    Positions last;
    bool may_be_empty = true;
    bool single = false;  // Whether it is just one position, once.
  };

  absl::Status TooLarge() const {
    return scanner_.Mistake(absl::StrCat("the pattern is too large: it may have ",
                                         Pattern::kMostPositions, " values, and ", kDeepest,
                                         " levels of brackets"));
  }

  void Link(const Positions& from, const Positions& to) {
    from.ForEach([&](size_t position) { next_[position] |= to; });
  }

  absl::StatusOr<Part> Alternatives(int depth) {
    PATHLIFT_LET(auto all, Sequence(depth));
    while (scanner_.Take("|")) {
      PATHLIFT_LET(auto other, Sequence(depth));
      if (all.single && other.single) {
        Symbol& shared = symbols_[symbols_.size() - 2];
        shared.any |= symbols_.back().any;
        shared.codes.insert(shared.codes.end(), symbols_.back().codes.begin(),
                            symbols_.back().codes.end());
        symbols_.pop_back();
        next_.pop_back();
        continue;
      }
      all.first |= other.first;
      all.last |= other.last;
      all = {all.first, all.last, all.may_be_empty || other.may_be_empty};
    }
    return all;
  }

  absl::StatusOr<Part> Sequence(int depth) {
    PATHLIFT_LET(auto all, Repetition(depth));
    while (!scanner_.AtEnd() && !scanner_.At('|') && !scanner_.At(')')) {
      PATHLIFT_LET(auto more, Repetition(depth));
      Link(all.last, more.first);
      if (all.may_be_empty) all.first |= more.first;
      if (more.may_be_empty) more.last |= all.last;
      all = {all.first, more.last, all.may_be_empty && more.may_be_empty};
    }
    return all;
  }

  absl::StatusOr<Part> Repetition(int depth) {
    PATHLIFT_LET(auto part, Atom(depth));
    while (true) {
      const bool star = scanner_.Take("*");
      const bool repeats = star || scanner_.Take("+");
      if (!repeats && !scanner_.Take("?")) return part;
      if (repeats) Link(part.last, part.first);
      part = {part.first, part.last, part.may_be_empty || star || !repeats};
    }
  }

  absl::StatusOr<Part> Atom(int depth) {
    if (depth > kDeepest || next_.size() > Pattern::kMostPositions) return TooLarge();
    if (interrupt_.After(column_.texts.size())) return Interrupt::Error();
    if (scanner_.Take("(")) {
      PATHLIFT_LET(auto inner, Alternatives(depth + 1));
      if (!scanner_.Take(")")) return scanner_.Mistake("a ) is missing");
      return inner;
    }
    Symbol symbol = {.any = scanner_.Take("."), .codes = {}};
    if (!symbol.any) {
      const bool quoted = scanner_.At('"');
      PATHLIFT_LET(auto value, scanner_.Word("|()*+?.\" \t\n\r"));
      if (value.empty() && !quoted) return scanner_.Mistake("a value, a dot or a ( must come here");
      if (const std::optional<CellCode> code = column_.CodeOf(value)) symbol.codes = {*code};
      scanner_.NoteIfMissing(column_, value, notes_, interrupt_);
    }
    Positions own;
    own.Add(next_.size());
    next_.emplace_back();
    symbols_.push_back(std::move(symbol));
    return Part{own, own, false, true};
  }

  Scanner& scanner_;
  const Column& column_;
  std::vector<std::string>& notes_;
  Interrupt& interrupt_;
  std::vector<Positions> next_ = std::vector<Positions>(1);
  std::vector<Symbol> symbols_ = std::vector<Symbol>(1);
};
// NOLINTEND(misc-no-recursion)

}  // namespace

absl::StatusOr<Pattern> Pattern::Parse(const LabeledGraph& graph, std::string_view text,
                                       bool of_vertices, std::vector<std::string>& notes,
                                       Interrupt& interrupt) {
  Scanner scanner(of_vertices ? "--vertex-pattern" : "--pattern", text);
  PATHLIFT_LET(auto name, scanner.Word(":"));
  if (name.empty() || !scanner.Take(":")) {
    return scanner.Mistake("a column and a colon must come first, as in 'type: a b+'");
  }
  PATHLIFT_LET(auto column, (of_vertices ? FindVertexColumn : FindEdgeColumn)(graph, name));
  return PatternParser(scanner, *column, notes, interrupt).Run();
}

}  // namespace pathlift
