// Internal to the client library.

#ifndef PATHLIFT_CLIENT_DECODERS_H_
#define PATHLIFT_CLIENT_DECODERS_H_

#include <algorithm>
#include <cstring>
#include <deque>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <unordered_map>
#include <utility>
#include <vector>

#include "pathlift/client/stream.h"
#include "pathlift/v1/pathlift.pb.h"
#include "pathlift/wire/numbers.h"

namespace pathlift::client {

// The names that a stream has given its edges.
class EdgeNames {
 public:
  // Takes the names out of `message`. False if they are malformed.
  bool Take(v1::NewLabels& message) {
    if (message.edges().empty()) return message.edge_names().empty();
    std::string_view text = texts_.emplace_back(std::move(*message.mutable_edge_names()));
    std::string_view edges = message.edges();
    for (uint32_t edge = 0; edges.size() >= sizeof(edge); edges.remove_prefix(sizeof(edge))) {
      const size_t end = text.find('\xFF');
      if (end == std::string_view::npos) return false;
      std::memcpy(&edge, edges.data(), sizeof(edge));
      all_.push_back({edge, text.substr(0, end)});
      text.remove_prefix(end + 1);
    }
    return edges.empty() && text.empty();
  }

  // Those that have come since the last call.
  std::span<const EdgeName> TakeNew() {
    return std::span(all_).subspan(std::exchange(given_, all_.size()));
  }

  // Empty for an edge that has no name.
  std::string_view Find(uint32_t edge) {
    for (; indexed_ < all_.size(); ++indexed_) index_[all_[indexed_].edge] = all_[indexed_].name;
    return index_[edge];
  }

 private:
  std::deque<std::string> texts_;
  std::vector<EdgeName> all_;
  size_t given_ = 0;
  // Made only for a reader that asks, from the first `indexed_` names.
  std::unordered_map<uint32_t, std::string_view> index_;
  size_t indexed_ = 0;
};

// Gathers the new labels that arrive between one item and the next.
class LabelInbox {
 public:
  // Empties `message`. False if it is malformed.
  bool Take(v1::NewLabels& message) {
    if (message.vertices_size() != message.labels_size()) return false;
    v1::NewLabels& kept = messages_.emplace_back();
    kept.Swap(&message);
    for (int i = 0; i < kept.labels_size(); ++i)
      labels_.push_back({kept.vertices(i), kept.labels(i)});
    return true;
  }

  std::span<const VertexLabel> labels() const { return labels_; }

  void Clear() {
    if (labels_.empty()) return;
    labels_.clear();
    messages_.clear();
  }

 private:
  std::vector<VertexLabel> labels_;  // Views of these:
  std::deque<v1::NewLabels> messages_;
};

// The RPCs differ only in their messages. A decoder's Decode takes the next one, and returns the
// item that it completes, or null if there is more to come, or nothing if it is malformed.
template <typename Message>
class PathDecoder {
 public:
  using Item = Path;
  using Response = Message;

  std::optional<const Path*> Decode(const Response& response) {
    if (response.vertices().empty()) return std::nullopt;
    labels_.assign(response.labels().begin(), response.labels().end());
    path_ = {.vertices = {response.vertices().data(), size_t(response.vertices_size())},
             .labels = labels_};
    if constexpr (std::is_same_v<Response, v1::LiftSolutionResponse>) {
      path_.solution_index = response.solution_index();
    } else {
      const int count = response.edges_size();
      if (count != response.edge_names_size() || count > response.vertices_size())
        return std::nullopt;
      edge_names_.assign(response.edge_names().begin(), response.edge_names().end());
      path_.details = {response.total(), {response.edges().data(), size_t(count)}, edge_names_};
    }
    return &path_;
  }

 private:
  std::vector<std::string_view> labels_;
  std::vector<std::string_view> edge_names_;
  Path path_;
};

class BatchDecoder {
 public:
  using Item = PathBatch;
  using Response = v1::StreamPathBatchesResponse;

  std::optional<const PathBatch*> Decode(const Response& response) {
    const v1::Blocks& blocks = response.blocks();
    if (!wire::Unpack(blocks.shapes(), blocks.shape_width(), shapes_) ||
        !wire::Unpack(response.vertices(), response.vertex_width(), slots_) ||
        !wire::Unpack(blocks.parts(), blocks.part_width(), parts_)) {
      return std::nullopt;
    }
    batch_ = {.path_count = response.path_count(),
              .blocks = {.solution_count = response.path_count(),
                         .shapes = shapes_,
                         .slots = slots_,
                         .first_edge = blocks.first_edge(),
                         .parts = parts_,
                         .exponent = blocks.exponent(),
                         .texts = response.totals()}};
    return batch_.blocks.WellFormed() ? std::optional(&batch_) : std::nullopt;
  }

 private:
  std::vector<wire::Shape> shapes_;
  std::vector<wire::Slot> slots_;
  std::vector<int64_t> parts_;
  PathBatch batch_;
};

class CountDecoder {
 public:
  using Item = Counts;
  using Response = v1::CountPathsResponse;

  std::optional<const Counts*> Decode(const Response& response) {
    if (!counts_.total.empty()) return std::nullopt;
    for (const v1::CountRow& row : response.rows()) {
      counts_.rows.push_back({.key = row.key(),
                              .label = row.label(),
                              .count = row.count(),
                              .second_key = row.second_key(),
                              .second_label = row.second_label()});
      if (row.has_edge_name()) counts_.rows.back().edge_name = row.edge_name();
    }
    counts_.total = response.total();
    return counts_.total.empty() ? nullptr : &counts_;
  }

 private:
  Counts counts_;
};

class GroupDecoder {
 public:
  using Item = Groups;
  using Response = v1::CountPathsResponse;

  std::optional<const Groups*> Decode(const Response& response) {
    const size_t size = response.groups().size();
    columns_.clear();
    for (const v1::GroupColumn& proto : response.groups().columns()) {
      GroupColumn& column = columns_.emplace_back(GroupColumn{proto.name(), proto.of_vertices()});
      column.texts = proto.texts();
      std::vector<uint32_t>& numbers = column.numbers;
      if (proto.numbers().size() != size * sizeof(uint32_t)) return std::nullopt;
      if (size == 0) continue;
      numbers.resize(size);
      std::memcpy(numbers.data(), proto.numbers().data(), proto.numbers().size());
      if (!column.of_vertices &&
          (!std::ranges::is_sorted(numbers) || numbers.back() != column.texts.size()))
        return std::nullopt;
    }
    groups_ = {.size = size, .columns = columns_};
    return columns_.empty() ? std::nullopt : std::optional(&groups_);
  }

 private:
  std::vector<GroupColumn> columns_;
  Groups groups_;
};

class EstimateDecoder {
 public:
  using Item = Estimate;
  using Response = v1::CountPathsResponse;

  std::optional<const Estimate*> Decode(const Response& response) {
    if (!estimate_.value.empty()) return std::nullopt;
    const v1::Estimate& proto = response.estimate();
    estimate_ = {proto.value(), proto.low(), proto.high(), proto.confidence(), proto.basis()};
    return estimate_.value.empty() ? nullptr : &estimate_;
  }

 private:
  Estimate estimate_;
};

}  // namespace pathlift::client

#endif  // PATHLIFT_CLIENT_DECODERS_H_
