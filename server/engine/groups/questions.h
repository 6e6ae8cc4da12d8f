#ifndef PATHLIFT_SERVER_ENGINE_GROUPS_QUESTIONS_H_
#define PATHLIFT_SERVER_ENGINE_GROUPS_QUESTIONS_H_

// What the groups of one query share, so that each costs little beyond its own search: the rules,
// which are read once, and all that is derived from the graph. Any number of threads may ask.

#include <cstdint>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <thread>
#include <vector>

#include "absl/status/statusor.h"
#include "server/engine/columns/bound_rules.h"
#include "server/engine/groups/groups.h"
#include "server/engine/rules/rule_book.h"

namespace pathlift {

class Questions {
 public:
  Questions(Query query, Grouping grouping, std::shared_ptr<const BoundRules> bound,
            const Memo& memo);
  Questions(const Questions&) = delete;
  Questions& operator=(const Questions&) = delete;

  // As the user has put it. All queries that are passed in below are changed copies of it.
  const Query& query() const { return query_; }
  const Grouping& grouping() const { return grouping_; }
  const BoundRules& bound() const { return *bound_; }
  const LabeledGraph& stored() const { return *bound_->stored; }
  const Memo& memo() const { return memo_; }

  // The query for the whole of one group.
  Query Between(Edge ends) const;
  // Whether group number `index` is in the query's shard.
  bool Owns(uint64_t index) const { return index % query_.shard.count == query_.shard.index; }
  // Whether the solutions are just the walks of a walk graph without times that repeat no vertex.
  // Through vertices, bounds on the total and an order aside.
  bool OnlyWalksDecide() const;

  Query Bound(Query query, Interrupt& interrupt) const;
  absl::StatusOr<Plan> PlanOf(Query query, Task task, Interrupt& interrupt) const;
  // For a search that starts at one source after another, and takes a path from either end.
  absl::StatusOr<std::shared_ptr<const RuleBook>> BookOf(Query query, Interrupt& interrupt) const;

 private:
  DerivedOr Derive(const std::string& key, const DerivedBuilder& build);

  Query query_;
  Grouping grouping_;
  std::shared_ptr<const BoundRules> bound_;

  // The caller's memo serves the caller's thread alone. What any thread has needed is kept here.
  Memo callers_memo_;
  std::thread::id caller_ = std::this_thread::get_id();
  std::recursive_mutex mutex_;
  std::map<std::string, std::shared_ptr<const Derived>> derived_;
  Memo memo_;
};

// How many of `count` groups to give a thread at a time.
size_t GroupsPerPart(size_t count, unsigned threads);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_GROUPS_QUESTIONS_H_
