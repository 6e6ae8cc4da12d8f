#include "server/formats/readers/dot_guard.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/formats/readers/words.h"
#include "server/formats/text.h"

namespace pathlift::formats {
namespace {

// Graphviz holds a node or an edge once in each subgraph around it, at up to 200 bytes a time.
constexpr uint64_t kMostObjects = 30'000'000;
constexpr uint64_t kFreeObjects = 2'000'000;  // Each byte of the file allows one more.
constexpr uint64_t kObjectsPerSubgraph = 8;
// Its parser's stack has 10,000 places, and takes four for an operator and five for a brace.
constexpr uint64_t kMostOpenOperators = 2'000;
constexpr uint64_t kMostOpenBraces = 300;
constexpr uint64_t kOperatorsBeforeSplit = 100;
constexpr size_t kListedAttributes = 32;  // Passed on even if they are not wanted.

}  // namespace

DotGuard::DotGuard(const Source& source, Sink& sink)
    : source_(source),
      sink_(sink),
      rest_(source.text),
      ahead_(TakeDotToken(rest_)),
      allowance_(std::min(
          {kMostObjects, kFreeObjects + source.text.size(), sink.options().limits.edges})) {}

absl::StatusOr<std::string> DotGuard::Next() {
  if (closed_) return "";
  previous_ = std::exchange(token_, std::exchange(ahead_, TakeDotToken(rest_)));
  if (sink_.interrupt().After(64 + token_.text.size())) return Interrupt::Error();
  if (token_.kind == DotToken::Kind::kError) return source_.ErrorAt(token_.place, token_.text);
  if (token_.kind == DotToken::Kind::kEnd) {
    return source_.ErrorAt(previous_.place, "the graph is not closed; the file may be cut short");
  }
  if (token_.IsId()) return ReplaceId();
  if (token_.Is("{")) PATHLIFT_TRY(Open());
  if (scopes_.empty()) return token_.text;
  if (token_.Is("--") || token_.Is("->")) return Operator();
  if (token_.Is("[") || token_.Is("]")) in_attributes_ = token_.Is("[");
  if (token_.Is(",") && !in_attributes_) scopes_.back().goes_on = true;
  if (token_.Is("}")) PATHLIFT_TRY(Close());
  return token_.text;
}

absl::Status DotGuard::SyntaxError() const {
  if (token_.Is("--") || token_.Is("->")) {
    return source_.ErrorAt(token_.place,
                           absl::StrCat("unexpected '", token_.text,
                                        "'; a graph joins nodes with '--', a digraph with '->'"));
  }
  return source_.ErrorAt(token_.place, absl::StrCat("unexpected ", Quoted(token_.text)));
}

Vertex DotGuard::NumberOf(std::string_view replacement) {
  if (!replacement.starts_with('i')) return kNoVertex;
  return static_cast<Vertex>(ParseCount(replacement.substr(1)).value_or(kNoVertex));
}

absl::StatusOr<std::string> DotGuard::ReplaceId() {
  if (previous_.Is("=")) {
    if (at_weight_ && !weight_.has_value()) weight_ = token_.text;
    const bool keep = keeps_value_ && token_.kind == DotToken::Kind::kId && !token_.text.empty();
    return keep ? Intern() : "x";
  }
  if (ahead_.Is("=") || in_attributes_) return ReplaceAttributeName();
  if (scopes_.empty() || previous_.Is(":")) return "x";
  if (previous_.Is("subgraph")) {
    subgraph_name_ = token_.text;
    return token_.text.empty() ? "x" : Intern();
  }
  if (token_.text.empty()) return source_.ErrorAt(token_.place, "a vertex has an empty label");
  BeginOperand();
  PATHLIFT_TRY(Spend(scopes_.size()));
  PATHLIFT_TRY(AddOperand(1));
  ++scopes_.back().size;
  PATHLIFT_LET(std::string replacement, Intern());
  lone_node_ = scopes_.back().right == 1 ? replacement : "";
  return replacement;
}

absl::StatusOr<std::string> DotGuard::ReplaceAttributeName() {
  const std::string& name = token_.text;
  at_weight_ = name == "weight";
  keeps_value_ = name == "label" || name == "name";
  if (keeps_value_) return name;
  const CellCollector& cells = sink_.cells();
  if (!cells.active() || !in_attributes_) return "x";
  // Graphviz gives every node or edge a place for each attribute.
  keeps_value_ = attributes_.contains(name) || attributes_.size() < kListedAttributes ||
                 cells.Wants({name}) || cells.Wants({.name = name, .of_vertices = true});
  if (!keeps_value_) return "x";
  attributes_.insert(name);
  if (attributes_.size() <= kMostColumns) return Intern();
  return source_.ErrorAt(
      token_.place,
      absl::StrCat("there are too many attributes to keep; the limit is ", kMostColumns),
      absl::StatusCode::kResourceExhausted);
}

absl::StatusOr<std::string> DotGuard::Intern() {
  const Vertex number = texts_.Intern(token_.text);
  if (number == places_.size()) {
    places_.push_back(token_.place);
    PATHLIFT_TRY(Spend(1));
  }
  return absl::StrCat("i", number);
}

absl::StatusOr<std::string> DotGuard::Operator() {
  Scope& scope = scopes_.back();
  std::string out = token_.text;
  // "a -- b -- c" is "a -- b; b -- c", but for attributes.
  if (scope.operators >= kOperatorsBeforeSplit && previous_.IsId() && !lone_node_.empty() &&
      !sink_.cells().keeps()) {
    out = absl::StrCat("; ", lone_node_, " ", out);
    open_operators_ -= std::exchange(scope.operators, 0);
  }
  scope.left = std::exchange(scope.right, 0);
  scope.goes_on = true;
  ++scope.operators;
  if (++open_operators_ <= kMostOpenOperators) return out;
  return source_.ErrorAt(
      token_.place,
      absl::StrCat("a statement joins too many subgraphs; the limit is ", kMostOpenOperators),
      absl::StatusCode::kResourceExhausted);
}

absl::Status DotGuard::Open() {
  PATHLIFT_TRY(sink_.CheckNesting(scopes_.size() + 1, token_.place));
  if (scopes_.size() == kMostOpenBraces) {
    return source_.ErrorAt(token_.place, "the nesting is too deep for Graphviz",
                           absl::StatusCode::kResourceExhausted);
  }
  Scope scope = {.serial = ++serial_};
  if (scopes_.empty()) {
    weight_.reset();
  } else {
    BeginOperand();
  }
  if (subgraph_name_ && !scopes_.empty()) {
    const Scope& parent = scopes_.back();
    scope.named =
        &subgraphs_.try_emplace({parent.serial, *subgraph_name_}, Subgraph{.serial = scope.serial})
             .first->second;
    scope.serial = scope.named->serial;
    // It would grow after its edges were counted.
    if (std::exchange(scope.named->statement, parent.statement) == parent.statement) {
      return source_.ErrorAt(token_.place, "one statement opens the same subgraph twice");
    }
  }
  subgraph_name_.reset();
  scopes_.push_back(scope);
  return Spend(kObjectsPerSubgraph);
}

absl::Status DotGuard::Close() {
  const Scope scope = scopes_.back();
  scopes_.pop_back();
  open_operators_ -= scope.operators;
  closed_ = scopes_.empty();
  if (closed_) return absl::OkStatus();
  scopes_.back().size += scope.size;
  if (scope.named != nullptr) scope.named->size += scope.size;
  return AddOperand(scope.named != nullptr ? scope.named->size : scope.size);
}

void DotGuard::BeginOperand() {
  Scope& scope = scopes_.back();
  if (std::exchange(scope.goes_on, false)) return;
  scope.statement = ++serial_;
  scope.left = scope.right = 0;
  open_operators_ -= std::exchange(scope.operators, 0);
}

absl::Status DotGuard::AddOperand(uint64_t size) {
  Scope& scope = scopes_.back();
  scope.right += size;
  return Spend(scope.left * size * scopes_.size());
}

absl::Status DotGuard::Spend(uint64_t objects) {
  spent_ += objects;
  if (spent_ <= allowance_) return absl::OkStatus();
  return source_.ErrorAt(
      token_.place,
      absl::StrCat("the DOT makes too many nodes and edges; the limit for this file is ",
                   allowance_),
      absl::StatusCode::kResourceExhausted);
}

}  // namespace pathlift::formats
