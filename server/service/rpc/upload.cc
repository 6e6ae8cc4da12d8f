#include "server/service/rpc/upload.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/formats/cell_collector.h"
#include "server/formats/detect.h"
#include "server/formats/frame.h"
#include "server/formats/tables/column_names.h"
#include "server/formats/text.h"

namespace pathlift {
namespace {

// So that every label and cell fits into a chunk of ExportGraph.
constexpr size_t kMaxLabelBytes = 1 << 20;

absl::Status CheckDistinct(const Labels& labels, Interrupt& interrupt) {
  absl::flat_hash_set<std::string_view> seen(labels.size());
  for (Vertex v = 0; v < labels.size(); ++v) {
    if (interrupt.After(labels[v].size())) return Interrupt::Error();
    if (seen.insert(labels[v]).second) continue;
    return absl::InvalidArgumentError(
        absl::StrCat("vertex ", v, " repeats the label '", std::string(labels[v]), "'"));
  }
  return absl::OkStatus();
}

// So that a wrong option is refused before the whole file has been sent.
absl::Status CheckOptions(const ReadOptions& options) {
  if (!options.columns.empty() && options.columns.size() != 2) {
    return absl::InvalidArgumentError("read_options.columns must name two columns, or none");
  }
  return options.format.empty() ? absl::OkStatus() : formats::FindFormat(options.format).status();
}

}  // namespace

Upload::Upload(ReadOptions options, uint64_t most_bytes, Interrupt& interrupt)
    : options_(std::move(options)), interrupt_(interrupt) {
  if (most_bytes == 0) return;
  options_.limits.bytes = most_bytes;
  limit_note_ = " (--max-upload)";
}

absl::Status Upload::Count(uint64_t bytes) {
  size_ += bytes;
  if (size_ <= options_.limits.bytes) return absl::OkStatus();
  return absl::ResourceExhaustedError(absl::StrCat(options_.name,
                                                   ": the file has too many bytes; the limit is ",
                                                   options_.limits.bytes, limit_note_));
}

absl::Status Upload::Expect(Kind kind) {
  if (kind_ == Kind::kUnknown) kind_ = kind;
  if (kind_ == kind) return absl::OkStatus();
  return absl::InvalidArgumentError("an upload cannot mix chunks of a file, a table and edges");
}

absl::Status Upload::AddFile(const std::string& name, std::string_view data) {
  if (kind_ == Kind::kUnknown) {
    if (!name.empty()) options_.name = name;
    if (absl::Status status = CheckOptions(options_); !status.ok()) return status;
  }
  if (absl::Status status = Count(data.size()); !status.ok()) return status;
  bytes_.append(data);
  return Expect(Kind::kFile);
}

absl::Status Upload::AddVertexTable(const std::string& name, std::string_view data) {
  if (!options_.vertex_table) options_.vertex_table = {name.empty() ? "vertices" : name, ""};
  PATHLIFT_TRY(Count(data.size()));
  options_.vertex_table->bytes.append(data);
  return absl::OkStatus();
}

absl::Status Upload::AddTable(const TableChunk& chunk) {
  if (kind_ == Kind::kUnknown) options_.name = "table";
  PATHLIFT_TRY(Count(chunk.bytes()));
  if (chunk.head.of_vertices) return vertex_table_.Add(chunk);
  PATHLIFT_TRY(Expect(Kind::kTable));
  return table_.Add(chunk);
}

absl::Status Upload::AddLabel(std::string_view label) {
  if (label.empty() || label.size() > kMaxLabelBytes) {
    return absl::InvalidArgumentError(absl::StrCat("the label of vertex ", labels_.size(),
                                                   label.empty() ? " is empty" : " is over 1 MiB"));
  }
  if (labels_.size() == kNoVertex - 1) return absl::InvalidArgumentError("too many vertices");
  if (absl::Status status = Count(label.size()); !status.ok()) return status;
  labels_.Append(label);
  return Expect(Kind::kEdges);
}

absl::Status Upload::AddEdges(Vertices ends) {
  if (ends.size() % 2 != 0) {
    return absl::InvalidArgumentError("a chunk has an odd number of edge ends");
  }
  if (absl::Status status = Count(ends.size_bytes()); !status.ok()) return status;
  for (size_t i = 0; i < ends.size(); i += 2) {
    if (const Vertex largest = std::max(ends[i], ends[i + 1]); largest >= labels_.size()) {
      return absl::InvalidArgumentError(absl::StrCat("edge ", edges_.size(), " ends at vertex ",
                                                     largest, ", which has been given no label"));
    }
    edges_.push_back({ends[i], ends[i + 1]});
  }
  return Expect(Kind::kEdges);
}

absl::Status Upload::AddEdgeNumbers(std::span<const uint32_t> numbers) {
  if (!numbers.empty()) KeepRows();
  edge_numbers_.insert(edge_numbers_.end(), numbers.begin(), numbers.end());
  return Count(numbers.size_bytes());
}

absl::Status Upload::AddCells(const ColumnHead& head, std::span<const std::string_view> cells) {
  KeepRows();
  auto column = std::ranges::find(columns_, head, &ColumnBuilder::head);
  if (column == columns_.end()) {
    if ((head.name.empty() && head.number == 0) || head.name.size() > kMostColumnNameBytes) {
      return absl::InvalidArgumentError(absl::StrCat("a column needs a number, or a name of up to ",
                                                     kMostColumnNameBytes, " bytes"));
    }
    if (columns_.size() == kMostColumns) {
      return absl::ResourceExhaustedError(
          absl::StrCat("there are too many columns; the limit is ", kMostColumns));
    }
    columns_.emplace_back(head, interrupt_);
    column = columns_.end() - 1;
  }
  for (const std::string_view cell : cells) {
    if (cell.size() > kMaxLabelBytes) {
      return absl::InvalidArgumentError(
          absl::StrCat("a cell of the column ", QuotedCell(head.Title()), " is over 1 MiB"));
    }
    PATHLIFT_TRY(Count(sizeof(CellCode) + cell.size()));
    column->Set(column->size(), cell);
  }
  return absl::OkStatus();
}

absl::StatusOr<ParsedGraph> Upload::Finish() && {
  if (kind_ == Kind::kUnknown) return absl::InvalidArgumentError("the upload has no chunk");
  if (!vertex_table_.empty()) {
    if (options_.vertex_table)
      return absl::InvalidArgumentError("there are two tables of vertices");
    PATHLIFT_LET(Frame frame, std::move(vertex_table_).Finish(interrupt_));
    options_.vertex_table = {.name = "vertices", .columns = std::move(frame.columns)};
  }
  if (kind_ == Kind::kTable) {
    PATHLIFT_LET(const Frame frame, std::move(table_).Finish(interrupt_));
    return ReadFrame(frame, options_, interrupt_);
  }
  if (kind_ == Kind::kFile) {
    absl::StatusOr<ParsedGraph> parsed = ReadGraph(std::move(bytes_), options_, interrupt_);
    const std::string cause(parsed.status().message());
    const bool unpacks_too_large = cause.ends_with(
        absl::StrCat("the content has too many bytes; the limit is ", options_.limits.bytes));
    if (unpacks_too_large) return absl::ResourceExhaustedError(cause + limit_note_);
    return parsed;
  }
  return FinishEdges();
}

absl::Status Upload::DropUnchosenColumns() {
  // Where there is no edge, no edge lacks a column. So too for vertices.
  const auto provide = [&](const std::vector<std::string>& names, bool of_vertices) {
    if (of_vertices ? labels_.size() > 0 : !edges_.empty()) return absl::OkStatus();
    for (const std::string& name : names) {
      PATHLIFT_TRY(AddCells({.name = name, .of_vertices = of_vertices}, {}));
    }
    return absl::OkStatus();
  };
  PATHLIFT_TRY(provide(options_.keep.columns, false));
  PATHLIFT_TRY(provide(options_.keep.edge_columns, false));
  PATHLIFT_TRY(provide(options_.keep.vertex_columns, true));
  // The choice is what the readers would keep of an empty file with these columns.
  const formats::Source source = {.name = "graph", .text = ""};
  formats::CellCollector collector(source, options_, interrupt_);
  for (const ColumnBuilder& column : columns_) collector.Declare(column.head());
  ParsedGraph empty;
  PATHLIFT_TRY(collector.Finish(empty.graph, empty.report));
  std::vector<ColumnBuilder> chosen;
  for (const Column& kept : empty.graph.columns->all()) {
    chosen.push_back(std::move(*std::ranges::find(columns_, kept.head, &ColumnBuilder::head)));
  }
  columns_ = std::move(chosen);
  return absl::OkStatus();
}

absl::StatusOr<ParsedGraph> Upload::FinishEdges() {
  PATHLIFT_TRY(CheckReadOptions(options_));
  if (options_.vertex_table) {
    return absl::InvalidArgumentError("a table of vertices is only for a file or a table");
  }
  const bool keeps = keeps_only_chosen_ ? options_.keep != Keep() : keeps_rows_;
  if (keeps && keeps_only_chosen_) PATHLIFT_TRY(DropUnchosenColumns());
  PATHLIFT_TRY(CheckDistinct(labels_, interrupt_));
  Columns::Parts parts = {.numbers = std::move(edge_numbers_)};
  if (keeps) parts.ends = edges_;
  Simplification simplification;
  std::optional<Graph> graph = Graph::FromEdges(labels_.size(), std::move(edges_),
                                                options_.directed, &simplification, interrupt_);
  if (!graph.has_value()) return Interrupt::Error();
  ParsedGraph parsed;
  parsed.graph = {*std::move(graph), std::move(labels_)};
  parsed.report.direction_known = options_.directed || options_.undirected;
  if (!keeps) {
    parsed.report.dropped_loops = simplification.dropped_loops;
    parsed.report.merged_edges = simplification.merged_edges;
    return parsed;
  }
  for (ColumnBuilder& column : columns_) {
    const size_t count = column.size();
    parts.columns.push_back(std::move(column).Build(count));
  }
  PATHLIFT_LET(auto columns, Columns::Make(parsed.graph.graph, std::move(parts), interrupt_));
  parsed.graph.columns = std::move(columns);
  return parsed;
}

absl::Status RefuseHeader(std::span<const std::string_view> texts) {
  const formats::Row row = {.cells = {texts.begin(), texts.end()}};
  const std::optional<formats::NamedEnds> named = formats::FindNamedEnds(row);
  // Vertices are often called u and v, or node1 and node2.
  if (!named || (!named->telling() && named->naming != formats::Naming::kRoles)) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError(absl::StrCat(
      formats::Quoted(row[named->ends.from]), " and ", formats::Quoted(row[named->ends.to]),
      " seem to name the columns of a table: give it as a data frame, or if they are vertices "
      "give --input-format edge-list for edges and --input-format adjacency-list for neighbours"));
}

}  // namespace pathlift
