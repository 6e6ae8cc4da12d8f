#include "client/cli/unmarked_file.h"

#include <string_view>
#include <unordered_map>
#include <vector>

#include "absl/strings/str_cat.h"
#include "client/cli/spelling.h"

namespace pathlift::cli {
namespace {

absl::StatusOr<std::vector<client::Vertex>> ParseLastLine(std::string_view line,
                                                          OutputFormat format,
                                                          const std::vector<std::string>& labels) {
  const std::vector<std::string_view> fields = SplitLine(format, line);
  std::unordered_map<std::string_view, std::vector<client::Vertex>> bearers;
  for (const std::string_view field : fields) bearers[field];
  std::string spelled;
  for (client::Vertex v = 0; v < labels.size(); ++v) {
    spelled.clear();
    AppendField(format, labels[v], spelled);
    if (const auto entry = bearers.find(spelled); entry != bearers.end())
      entry->second.push_back(v);
  }
  std::vector<client::Vertex> path;
  for (const std::string_view field : fields) {
    const std::vector<client::Vertex>& vertices = bearers[field];
    if (vertices.size() > 1) {
      return absl::FailedPreconditionError(
          absl::StrCat("two labels are both spelled ", std::string(field)));
    }
    if (!vertices.empty()) path.push_back(vertices.front());
  }
  if (!path.empty() && path.size() == fields.size()) return path;
  return absl::FailedPreconditionError("its last whole line is not a path of this graph");
}

// With its line break. Empty if the stream has no path.
absl::StatusOr<std::string> FirstLine(client::PathStream& stream, OutputFormat format,
                                      const std::vector<std::string>& labels) {
  std::string line;
  while (const client::Path* path = stream.Next()) {
    std::vector<std::string_view> names;
    for (const client::Vertex v : path->vertices) {
      if (v >= labels.size()) return absl::DataLossError("the server sent an unknown vertex");
      names.push_back(labels[v]);
    }
    AppendLine(format, names, line);
  }
  if (const absl::Status status = stream.Finish().status(); !status.ok()) return status;
  return line;
}

}  // namespace

// A plan outlives its file if a shell's > replaces that, so the first line has to be the query's.
Checkpoints::EndsReader UnmarkedEndsReader(const Context& context, const std::string& graph_id,
                                           const client::Query& query) {
  return [&](const std::string& plan_id, std::string_view first,
             std::string_view last) -> absl::StatusOr<std::vector<client::Vertex>> {
    const OutputFormat format = context.options.format();
    const absl::StatusOr<std::vector<std::string>> labels = context.client.GetLabels(graph_id);
    if (!labels.ok()) return labels.status();
    absl::StatusOr<std::vector<client::Vertex>> path = ParseLastLine(last, format, *labels);
    if (!path.ok()) return path;
    const auto stream = context.client.StreamPaths(
        graph_id, query, {.limit = 1, .resume_after = client::ResumePoint{plan_id}});
    const absl::StatusOr<std::string> line = FirstLine(*stream, format, *labels);
    if (!line.ok()) return line.status();
    if (*line == std::string(first) + '\n') return path;
    return absl::FailedPreconditionError(
        "it does not begin as this query does; something else has written it");
  };
}

}  // namespace pathlift::cli
