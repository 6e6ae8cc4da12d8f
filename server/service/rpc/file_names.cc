#include "server/service/rpc/file_names.h"

#include <memory>

#include "absl/strings/str_replace.h"
#include "server/graph/columns.h"

namespace pathlift::rpc {
namespace {

constexpr char kGraphFile[] = "<file>";
constexpr char kVertexFile[] = "<vertices>";

}  // namespace

void HideFileNames(LabeledGraph& graph, const std::optional<std::string>& vertex_table) {
  if (graph.columns == nullptr) return;
  for (const Column& column : graph.columns->all()) {
    // Several columns may have one origin, but no other graph has it.
    const auto origin = std::const_pointer_cast<CellOrigin>(column.origin);
    if (origin == nullptr || origin->file == kGraphFile || origin->file == kVertexFile) continue;
    const bool of_table =
        column.head.of_vertices && vertex_table && origin->file.starts_with(*vertex_table);
    origin->file = of_table ? kVertexFile : kGraphFile;
  }
}

absl::Status WithFileNames(const absl::Status& failure, const v1::Query& query) {
  if (!absl::IsInvalidArgument(failure)) return failure;
  const std::string& file = query.file_name();
  const std::string& vertex_file = query.vertex_file_name();
  return absl::InvalidArgumentError(absl::StrReplaceAll(
      failure.message(), {{kGraphFile, file.empty() ? kGraphFile : file.c_str()},
                          {kVertexFile, vertex_file.empty() ? kVertexFile : vertex_file.c_str()}}));
}

}  // namespace pathlift::rpc
