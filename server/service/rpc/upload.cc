#include "server/service/rpc/upload.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/formats/detect.h"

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
  return absl::InvalidArgumentError("an upload cannot mix chunks of a file with chunks of edges");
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

absl::StatusOr<ParsedGraph> Upload::FinishEdges() {
  const bool keeps = std::exchange(options_.keep.parallel, false);
  if (options_.vertex_table || options_.keep != Keep()) {
    return absl::InvalidArgumentError(
        "a table of vertices and a choice of columns are only for a file");
  }
  PATHLIFT_TRY(CheckDistinct(labels_, interrupt_));
  Columns::Parts parts = {.numbers = std::move(edge_numbers_)};
  if (keeps) parts.ends = edges_;
  Simplification simplification;
  std::optional<Graph> graph = Graph::FromEdges(labels_.size(), std::move(edges_),
                                                options_.directed, &simplification, interrupt_);
  if (!graph.has_value()) return Interrupt::Error();
  ParsedGraph parsed;
  parsed.graph = {*std::move(graph), std::move(labels_)};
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

}  // namespace pathlift
