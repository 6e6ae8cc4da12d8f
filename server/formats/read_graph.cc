#include "server/formats/read_graph.h"

#include <utility>

#include "server/base/status_macros.h"
#include "server/formats/detect.h"
#include "server/formats/encoding.h"
#include "server/formats/foreign.h"
#include "server/formats/packing/unpack.h"
#include "server/formats/registry.h"
#include "server/formats/sink.h"
#include "server/formats/source.h"
#include "server/formats/vertex_table.h"

namespace pathlift {

absl::Status CheckReadOptions(const ReadOptions& options) {
  if (!options.columns.empty() && options.columns.size() != 2) {
    return absl::InvalidArgumentError("--columns takes two columns, such as 1,2 or from,to");
  }
  if (options.directed && options.undirected) {
    return absl::InvalidArgumentError("give --directed or --undirected, not both");
  }
  return absl::OkStatus();
}

absl::StatusOr<ParsedGraph> ReadGraph(std::string bytes, const ReadOptions& options,
                                      Interrupt& interrupt) {
  PATHLIFT_TRY(CheckReadOptions(options));
  ReadReport report;
  PATHLIFT_LET(formats::Unpacked file,
               formats::Unpack(std::move(bytes), options, report, interrupt));
  PATHLIFT_TRY(formats::RefuseForeignBytes(file.name, file.bytes));
  PATHLIFT_LET(const std::string_view text,
               formats::Decode(file.bytes, file.name, file.sheet ? "" : options.encoding, report,
                               interrupt));
  const formats::Source source = {.name = file.name, .text = text, .grid = file.sheet.get()};
  formats::Sink sink(source, options, report, interrupt);
  PATHLIFT_LET(const formats::Format* const format,
               formats::ChooseFormat(source, file.sheet != nullptr, sink));

  report.format = format->name;
  const absl::Status status = format->read(source, sink);
  // An interrupted reader may take the rest of the text for missing.
  if (interrupt.stopped()) return Interrupt::Error();
  if (!status.ok()) return status;
  std::string().swap(file.bytes);
  file.sheet.reset();
  PATHLIFT_LET(LabeledGraph graph, sink.Finish());
  if (options.vertex_table) {
    PATHLIFT_TRY(formats::ReadVertexTable(*options.vertex_table, graph.labels, sink));
  }
  PATHLIFT_TRY(sink.cells().Finish(graph, report));
  return ParsedGraph{.graph = std::move(graph), .report = std::move(report)};
}

std::vector<std::string> FormatNames() {
  std::vector<std::string> names;
  for (const formats::Format& format : formats::Formats()) names.emplace_back(format.name);
  return names;
}

}  // namespace pathlift
