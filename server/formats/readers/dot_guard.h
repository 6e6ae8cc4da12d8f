#ifndef PATHLIFT_SERVER_FORMATS_READERS_DOT_GUARD_H_
#define PATHLIFT_SERVER_FORMATS_READERS_DOT_GUARD_H_

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "server/formats/readers/dot_tokens.h"
#include "server/formats/sink.h"
#include "server/formats/source.h"
#include "server/graph/label_index.h"

namespace pathlift::formats {

// Stands between a user's DOT and Graphviz's parser, which trusts its input: it renames ids that
// start with '%', stays inside an open string for the next file, overflows its stack on a long
// statement, and cannot be stopped while it joins two large subgraphs.
//
// The guard hands over a token at a time. Each node's id, label and name becomes "i" and a number,
// and any other id "x". If columns are wanted, so do the names and values of attributes. It stops
// before the token that would cost too much.
class DotGuard {
 public:
  DotGuard(const Source& source, Sink& sink);

  bool AtEnd() const { return ahead_.kind == DotToken::Kind::kEnd; }
  // Call before each graph.
  void BeginGraph() { closed_ = false; }
  // Some bytes for the parser. Empty once the graph is closed.
  absl::StatusOr<std::string> Next();
  // For a parser that rejects what it was last given.
  absl::Status SyntaxError() const;

  // The number of a replacement such as "i7", or kNoVertex for other text.
  static Vertex NumberOf(std::string_view replacement);
  Vertex replacement_count() const { return texts_.size(); }
  std::string_view text(Vertex number) const { return texts_.labels()[number]; }
  const char* place(Vertex number) const { return places_[number]; }
  // Whether the last graph has an attribute "weight".
  const std::optional<std::string>& weight() const { return weight_; }  // The first.

 private:
  // Sizes count mentions of nodes, so they are upper bounds.
  struct Subgraph {
    uint64_t serial = 0;
    uint64_t size = 0;
    uint64_t statement = 0;  // The last that it stood in.
  };

  // An open brace, and the statement that is under way in it.
  struct Scope {
    Subgraph* named = nullptr;
    uint64_t serial = 0;
    uint64_t size = 0;
    uint64_t statement = 0;
    uint64_t operators = 0;
    uint64_t left = 0;     // The size of the operand before the last operator,
    uint64_t right = 0;    // and of the one after it.
    bool goes_on = false;  // After an operator or a comma.
  };

  absl::StatusOr<std::string> ReplaceId();
  absl::StatusOr<std::string> ReplaceAttributeName();
  absl::StatusOr<std::string> Intern();
  absl::StatusOr<std::string> Operator();
  absl::Status Open();
  absl::Status Close();
  void BeginOperand();
  absl::Status AddOperand(uint64_t size);
  absl::Status Spend(uint64_t objects);

  const Source& source_;
  Sink& sink_;
  std::string_view rest_;
  DotToken previous_;
  DotToken token_;
  DotToken ahead_;
  LabelIndex texts_{/*direct_limit=*/0, sink_.interrupt()};
  std::vector<const char*> places_;
  std::vector<Scope> scopes_;
  std::map<std::pair<uint64_t, std::string>, Subgraph> subgraphs_;  // By parent and name.
  std::optional<std::string> subgraph_name_;
  std::string lone_node_;  // The operand just ended, if it is one node.
  uint64_t serial_ = 0;
  uint64_t open_operators_ = 0;
  const uint64_t allowance_;
  uint64_t spent_ = 0;
  bool in_attributes_ = false;
  std::set<std::string> attributes_;  // Those that are passed on, beside label and name.
  bool keeps_value_ = false;
  bool at_weight_ = false;
  std::optional<std::string> weight_;
  bool closed_ = false;
};

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_READERS_DOT_GUARD_H_
