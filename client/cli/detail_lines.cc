#include "client/cli/detail_lines.h"

#include <algorithm>

namespace pathlift::cli {

void DetailLines::Append(std::span<const client::Vertex> path, const client::Details& details,
                         std::string& text) {
  if (format_ == OutputFormat::kJsonl) return AppendJson(path, details, text);
  const char separator = Separator(format_);
  const size_t edges = with_edges_ ? details.edge_names.size() : 0;
  const auto edge_to = [&](size_t i) {
    return i > 0 && i <= details.edges.size() ? details.edges[i - 1] : 0;
  };
  const auto append_edge_to = [&](size_t i) {
    if (i == 0 || i > edges) return;
    AppendField(format_, details.edge_names[i - 1], body_);
    body_ += separator;
  };

  size_t i = 0;
  const size_t most = std::min(path.size(), steps_.size());
  while (i < most && steps_[i].vertex == path[i] && steps_[i].edge == edge_to(i)) ++i;
  body_.erase(i > 0 ? steps_[i - 1].end : 0);
  for (steps_.resize(path.size()); i < path.size(); ++i) {
    append_edge_to(i);
    body_ += fields_.Get(path[i]);
    steps_[i] = {path[i], edge_to(i), body_.size()};
  }
  append_edge_to(path.size());  // The one that closes a cycle.
  if (with_total_) text.append(details.total) += separator;
  text.append(body_).back() = '\n';
}

void DetailLines::AppendJson(std::span<const client::Vertex> path, const client::Details& details,
                             std::string& text) const {
  const bool is_object = with_total_ || with_edges_;
  if (is_object) text += '{';
  if (with_total_) text.append(R"("weight":)").append(details.total) += ',';
  text += is_object ? R"("vertices":[)" : "[";
  for (const client::Vertex v : path) text += fields_.Get(v);
  text.back() = ']';
  if (with_edges_) {
    text += R"(,"edges":[)";
    for (const std::string_view name : details.edge_names) {
      AppendField(format_, name, text);
      text += ',';
    }
    if (!details.edge_names.empty()) text.pop_back();
    text += ']';
  }
  text += is_object ? "}\n" : "\n";
}

}  // namespace pathlift::cli
