#include <optional>
#include <string>
#include <string_view>

#include "absl/strings/match.h"
#include "server/base/status_macros.h"
#include "server/drawing/picture.h"
#include "server/drawing/route.h"
#include "server/service/rpc/rpcs.h"
#include "server/service/rpc/unknown_label.h"

namespace pathlift::rpc {
namespace {

absl::Status Draw(const LabeledGraph& graph, const Kernel* kernel,
                  const v1::DrawGraphRequest& request, v1::DrawGraphResponse& response,
                  Interrupt& interrupt) {
  Subject subject = {.graph = graph, .kernel = kernel, .kernel_only = request.kernel_only()};
  if (request.has_context()) subject.context = request.context();
  for (const std::string& name : request.edge_labels()) {
    PATHLIFT_LET(const Column* const column, FindEdgeColumn(graph, name));
    subject.edge_labels.push_back(column);
  }
  PrintedSolution printed = {.fields = {request.path().begin(), request.path().end()},
                             .has_total = request.path_has_total(),
                             .has_edges = request.path_has_edges(),
                             .cycle = request.cycle(),
                             .against_arcs = absl::StrContains(request.rules().pattern(), '^')};
  if (!request.rules().edge_id().empty()) {
    PATHLIFT_LET(printed.edge_ids, FindEdgeColumn(graph, request.rules().edge_id()));
  }
  const auto unknown = [&](std::string_view label) {
    return UnknownLabel(label, graph.labels, interrupt);
  };
  PATHLIFT_LET(subject.route, ReadRoute(graph, printed, unknown));
  PATHLIFT_LET(const Picture picture, Compose(subject, interrupt));
  response.set_dot(ToDot(picture, subject));
  response.set_kernel(kernel != nullptr ? kernel->type.Name() : "none");
  return absl::OkStatus();
}

}  // namespace

absl::Status DrawGraph(Call& call, const v1::DrawGraphRequest& request,
                       v1::DrawGraphResponse& response) {
  if (request.has_context() && request.path().empty()) {
    return absl::InvalidArgumentError("--context needs --path");
  }
  if (!request.has_kernel_query()) {
    PATHLIFT_LET(const auto graph, call.store.Get(request.graph_id(), call.interrupt));
    return Draw(*graph, nullptr, request, response, call.interrupt);
  }
  PATHLIFT_LET(const Job job,
               call.Prepare(request.graph_id(), request.kernel_query(), Task::kShrink));
  return Draw(*job.graph, job.plan.kernel(), request, response, call.interrupt);
}

}  // namespace pathlift::rpc
