#include "server/engine/groups/groups.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "server/base/random.h"
#include "server/base/status_macros.h"
#include "server/engine/groups/listing.h"
#include "server/engine/groups/tabulate.h"
#include "server/engine/instance/cut.h"
#include "server/engine/plan/plan_id.h"

namespace pathlift {
namespace {

// The name of the order. It has to change with the order of any way to list a group, and with what
// a plan chooses for one.
constexpr char kGroupsMethod[] = "groups";

// Why the groups have no meaning with the query, or null.
const char* ConflictOfGroups(const Query& query, const Grouping& grouping, Task task) {
  const std::string& per = grouping.per;
  const bool lists = task == Task::kList;
  if (!per.empty() && per != "source" && per != "target" && per != "ends" && per != "vertex")
    return "--per is one of source, target, ends and vertex";
  if (task == Task::kShrink || query.strategy == Strategy::kKernel || query.precompute)
    return "a kernel serves one question, not groups of them: leave out --kernel and --precompute";
  if (!query.counter.empty()) return "--counter is for one count, not for groups or sums";
  if (lists && (grouping.sums || !grouping.keys.empty()))
    return "--by is for counts and sums: a listing is grouped by --per or --pairs";
  if (lists && per.empty() && !grouping.pairs) return "a listing is grouped by --per or --pairs";
  if (!lists && grouping.limit) return "--limit is for listing";
  if (query.cycles && (grouping.pairs || (!per.empty() && per != "vertex")))
    return "a cycle has no ends: use --per vertex";
  if (!query.cycles && per == "vertex")
    return "--per vertex is for cycles: use --per source, target or ends";
  if (grouping.pairs && !per.empty() && per != "ends")
    return "each row of --pairs is a group: leave out --per";
  if (grouping.pairs && !(query.sources.empty() && query.targets.empty()))
    return "--pairs names the ends: leave out --from and --to";
  if (!lists || grouping.pairs) return nullptr;
  const Rules& rules = query.rules;
  if (rules.maximal &&
      ((per != "target" && query.sources.empty()) || (per != "source" && query.targets.empty())))
    return "--per fixes an end, at which --maximal then tests nothing: name it with --from or --to";
  if (query.cycles && !query.through.empty() && !(rules.pattern + rules.vertex_pattern).empty())
    return "under --per vertex a pattern is read from each group's vertex: leave out --through";
  return nullptr;
}

// Without the number of the shard.
std::string IdOfJob(const LabeledGraph& graph, const Query& query, const Grouping& grouping,
                    const PlanOptions& options) {
  uint64_t hash =
      Mix(Mix(query.shard.count, grouping.limit.has_value()), grouping.limit.value_or(0));
  std::vector<std::string> texts = grouping.keys;
  texts.insert(texts.end(), {options.graph_id, grouping.per, grouping.sums ? "sum" : "",
                             grouping.pairs ? "pairs" : ""});
  for (const std::string& text : texts) {
    hash = Mix(hash, text.size());
    for (const char c : text) hash = Mix(hash, static_cast<unsigned char>(c));
  }
  if (grouping.pairs) {
    for (const auto [from, to] : *grouping.pairs) hash = Mix(Mix(hash, from), to);
  }
  return absl::StrCat("2/", kGroupsMethod, "/",
                      absl::Hex(HashOf(query, graph.graph, hash), absl::kZeroPad16));
}

}  // namespace

absl::StatusOr<GroupedPlan> PlanGroups(std::shared_ptr<const LabeledGraph> graph, Query query,
                                       Grouping grouping, const PlanOptions& options,
                                       unsigned threads, Interrupt& interrupt) {
  PATHLIFT_TRY(CheckQuery(graph->graph, query));
  if (const char* conflict = ConflictOfGroups(query, grouping, options.task))
    return absl::InvalidArgumentError(conflict);
  std::string id = IdOfJob(*graph, query, grouping, options);
  if (!options.plan_id.empty() && !options.plan_id.starts_with(id))
    return ForeignPlan(options.plan_id);
  if (query.shard.count > 1) absl::StrAppend(&id, "/", query.shard.index);

  const bool lists = options.task == Task::kList;
  const auto keys = std::make_shared<GroupKeys>();
  if (!lists) {
    PATHLIFT_LET(*keys, GroupKeys::Parse(*graph, grouping, query));
  }
  query.strategy = Strategy::kDirect;
  query.limit = query.rules.ReadsLimit() ? grouping.limit : std::nullopt;
  // The rules are checked as a group will have them.
  Query of_group = query;
  if (lists && query.cycles && query.through.empty()) of_group.through = {0};
  if (lists && !query.cycles && grouping.per != "target") of_group.sources = {0};
  if (lists && !query.cycles && grouping.per != "source") of_group.targets = {1};
  PATHLIFT_LET(auto bound, BoundRules::Of(graph, of_group, options.task, options.memo, interrupt));
  PATHLIFT_LET(auto whole, MakeInstance(graph, Query(), Cut::kNone, {}, interrupt));
  const auto questions =
      std::make_shared<const Questions>(query, std::move(grouping), bound, options.memo);
  query.bound = std::move(bound);
  query.limit.reset();  // It holds for each group, not for all.
  const char* const reason = "the groups share their searches";
  if (lists) {
    PATHLIFT_LET(auto method, ListGroups(kGroupsMethod, whole, questions, threads, interrupt));
    return GroupedPlan{Plan::Of(std::move(query), std::move(method), id, reason), nullptr};
  }
  PATHLIFT_TRY(keys->Bind(questions->bound(), questions->grouping(), questions->memo(), interrupt));
  return GroupedPlan{
      Plan::Of(std::move(query), std::make_shared<Method>(kGroupsMethod, whole), id, reason),
      [questions, keys](unsigned lanes, size_t bytes, Interrupt& own,
                        GroupedPlan::Deliver deliver) {
        return Tabulate(*questions, *keys, lanes, bytes, own, deliver);
      }};
}

}  // namespace pathlift
