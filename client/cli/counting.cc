#include "client/cli/counting.h"

#include <utility>

#include "client/cli/pin_file.h"

namespace pathlift::cli {

absl::StatusOr<Counting> OpenCounting(const Context& context, StreamPrinter& printer) {
  absl::StatusOr<client::GraphInfo> graph = printer.Open();
  if (!graph.ok()) return graph.status();
  absl::StatusOr<client::Query> query = PinnedQuery(context, graph->id, Task::kCounting);
  if (!query.ok()) return query.status();
  Counting counting = {*std::move(graph), *std::move(query), printer.stream_options()};
  counting.options.threads = context.options.jobs;
  return counting;
}

}  // namespace pathlift::cli
