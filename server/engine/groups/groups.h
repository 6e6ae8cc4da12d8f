#ifndef PATHLIFT_SERVER_ENGINE_GROUPS_GROUPS_H_
#define PATHLIFT_SERVER_ENGINE_GROUPS_GROUPS_H_

// Many questions in one call. A *group* is the set of a query's solutions that agree in some
// *keys*, such as their source and their length. Groups are counted and summed, which gives a table
// with a row for each, or listed one after another, each with its own order and limit.

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "server/engine/engine.h"

namespace pathlift {

// As the user has spelled it. docs/groups.md says what it means.
struct Grouping {
  std::string per = {};  // "source", "target", "ends", "vertex" or nothing.
  std::optional<std::vector<Edge>> pairs = std::nullopt;  // Each is a group: a source and a target.
  std::optional<uint64_t> limit = std::nullopt;           // For each group of a listing.
  std::vector<std::string> keys = {};  // Of a table, beside those that the above imply.
  bool sums = false;                   // Whether the table has the sums of the totals.
};

// Some rows of a table, by columns: those of the keys, "count", and perhaps "sum".
struct GroupRows {
  // It has either vertices or texts.
  struct Column {
    void EndText() { ends.push_back(texts.size()); }

    std::string name;
    bool of_vertices = false;
    std::vector<Vertex> vertices = {};
    std::string texts = {};
    std::vector<uint32_t> ends = {};  // Of each text.
  };

  void DropFirst(size_t rows);

  size_t size = 0;
  std::vector<Column> columns;
};

struct GroupedPlan {
  using Deliver = absl::FunctionRef<absl::Status(GroupRows&)>;

  // Under Task::kList its cursors list the groups. Under Task::kCount it only names the job.
  Plan plan;
  // Under Task::kCount: delivers the table in outputs of about a megabyte, and at least one. Rows
  // and their order do not depend on the threads, or on the bytes of memory that it may take.
  std::function<absl::Status(unsigned threads, size_t bytes, Interrupt&, Deliver)> tabulate;
};

// As Plan::Make. A listing takes up to `threads` threads of its own. The memo is used only on the
// calling thread, but for as long as the result.
absl::StatusOr<GroupedPlan> PlanGroups(std::shared_ptr<const LabeledGraph> graph, Query query,
                                       Grouping grouping, const PlanOptions& options,
                                       unsigned threads, Interrupt& interrupt);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_GROUPS_GROUPS_H_
