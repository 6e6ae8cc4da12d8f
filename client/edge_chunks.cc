#include "client/edge_chunks.h"

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "client/connection.h"

namespace pathlift::client {
namespace {

constexpr size_t kNumberBytes = 5;  // The most that a number, or the frame of a text, takes.

// Sends the labels, the edges, their numbers and each column in turn.
class Chunker {
 public:
  explicit Chunker(const EdgeList& graph) : graph_(graph) {}

  absl::Status operator()(v1::SubmitGraphRequest& request) {
    v1::EdgeChunk& chunk = *request.mutable_edges();
    chunk.set_keep_rows(graph_.keep_rows || !graph_.columns.empty());
    bytes_ = 0;
    if (!AddTexts(graph_.labels, vertex_, *chunk.mutable_labels())) {
      return absl::InvalidArgumentError(
          absl::StrCat("the label of vertex ", vertex_, " is not UTF-8"));
    }
    for (; edge_ < graph_.edges.size() && Take(2 * kNumberBytes); ++edge_) {
      chunk.add_ends(graph_.edges[edge_].from);
      chunk.add_ends(graph_.edges[edge_].to);
    }
    for (; number_ < graph_.edge_numbers.size() && Take(kNumberBytes); ++number_) {
      chunk.add_edge_numbers(graph_.edge_numbers[number_]);
    }
    for (; column_ < graph_.columns.size(); ++column_, cell_ = 0) {
      const auto& [head, cells] = graph_.columns[column_];
      if (!Take(head.name.size() + 5 * kNumberBytes)) break;
      v1::ColumnChunk& part = *chunk.add_columns();
      part.mutable_head()->set_name(AsText(head.name));
      part.mutable_head()->set_number(head.number);
      part.mutable_head()->set_of_vertices(head.of_vertices);
      part.mutable_head()->set_decimal_comma(head.decimal_comma);
      if (!AddTexts(cells, cell_, *part.mutable_cells())) {
        return absl::InvalidArgumentError(
            absl::StrCat("cell ", cell_, " of column ", column_, " is not UTF-8"));
      }
      if (cell_ < cells.size()) break;
    }
    request.set_last(bytes_ < kChunkBytes);
    return absl::OkStatus();
  }

 private:
  // Whether the chunk takes one more item.
  bool Take(size_t bytes) { return std::exchange(bytes_, bytes_ + bytes) < kChunkBytes; }

  // False if `next` has stopped at a text that is not UTF-8.
  bool AddTexts(const std::vector<std::string>& texts, size_t& next,
                google::protobuf::RepeatedPtrField<std::string>& field) {
    for (; next < texts.size() && Take(texts[next].size() + kNumberBytes); ++next) {
      if (!google::protobuf::internal::IsStructurallyValidUTF8(texts[next])) return false;
      *field.Add() = texts[next];
    }
    return true;
  }

  const EdgeList& graph_;
  size_t bytes_ = 0;   // In this chunk.
  size_t vertex_ = 0;  // These are the next of each kind to send.
  size_t edge_ = 0;
  size_t number_ = 0;
  size_t column_ = 0;
  size_t cell_ = 0;
};

}  // namespace

NextChunk ChunksOf(const EdgeList& graph) { return Chunker(graph); }

void AddChunk(v1::EdgeChunk& chunk, EdgeList& graph) {
  for (std::string& label : *chunk.mutable_labels()) graph.labels.push_back(std::move(label));
  for (int i = 0; i + 1 < chunk.ends_size(); i += 2) {
    graph.edges.push_back({chunk.ends(i), chunk.ends(i + 1)});
  }
  graph.keep_rows = graph.keep_rows || chunk.keep_rows();
  graph.edge_numbers.insert(graph.edge_numbers.end(), chunk.edge_numbers().begin(),
                            chunk.edge_numbers().end());
  for (v1::ColumnChunk& part : *chunk.mutable_columns()) {
    const ColumnHead head = HeadOf(part.head());
    auto column = std::ranges::find(graph.columns, head, &Column::head);
    if (column == graph.columns.end()) column = graph.columns.insert(column, {head});
    for (std::string& cell : *part.mutable_cells()) column->cells.push_back(std::move(cell));
  }
}

ColumnHead HeadOf(const v1::ColumnHead& proto) {
  return {proto.name(), proto.number(), proto.of_vertices(), proto.decimal_comma()};
}

}  // namespace pathlift::client
