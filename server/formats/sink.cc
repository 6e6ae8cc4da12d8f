#include "server/formats/sink.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/formats/lookalikes.h"
#include "server/formats/text.h"
#include "server/graph/label_index.h"

namespace pathlift::formats {
namespace {

constexpr uint64_t kWorkPerItem = 16;
constexpr size_t kMostIgnoredColumns = 8;
// Leaves room for a batch of vertices, since the limit is checked after each.
constexpr uint64_t kMostVertices = kNoVertex - (1 << 20);

}  // namespace

Sink::Sink(const Source& source, const ReadOptions& options, ReadReport& report,
           Interrupt& interrupt)
    : source_(source),
      options_(options),
      report_(report),
      interrupt_(interrupt),
      most_vertices_(std::min(options.limits.vertices, kMostVertices)),
      builder_(source.text.size(), interrupt) {}

absl::Status Sink::PastLimit(const char* place, std::string_view what, uint64_t limit) const {
  return source_.ErrorAt(place, absl::StrCat(std::string(what), "; the limit is ", limit),
                         absl::StatusCode::kResourceExhausted);
}

absl::Status Sink::CheckLabel(std::string_view label, const char* place) const {
  if (label.size() > options_.limits.label_bytes) {
    return PastLimit(place, "a label has too many bytes", options_.limits.label_bytes);
  }
  if (TextPrefix(label) != label.size()) {
    return source_.ErrorAt(place, "a label holds a control character, or is not valid UTF-8");
  }
  return absl::OkStatus();
}

absl::Status Sink::CheckNesting(uint64_t depth, const char* place) const {
  if (depth <= options_.limits.nesting) return absl::OkStatus();
  return PastLimit(place, "the nesting is too deep", options_.limits.nesting);
}

absl::StatusOr<Vertex> Sink::AddVertex(std::string_view id, const char* place) {
  if (interrupt_.After(kWorkPerItem + id.size())) return Interrupt::Error();
  if (id.empty()) return source_.ErrorAt(place, "a vertex has an empty label");
  if (absl::Status status = CheckLabel(id, place); !status.ok()) return status;
  const Vertex vertex = builder_.AddVertex(id);
  if (interrupt_.stopped()) return Interrupt::Error();
  if (vertex >= most_vertices_) {
    return PastLimit(place, "there are too many vertices", most_vertices_);
  }
  return vertex;
}

absl::StatusOr<NumberedVertices> Sink::Declare(uint64_t count, uint64_t first_number,
                                               const char* place, std::string_view prefix) {
  const Vertex first = vertex_count();
  const uint64_t most =
      std::min(most_vertices_,
               std::min(most_vertices_, options_.limits.declared_vertices) + source_.text.size());
  if (count > most || first + count > most) {
    return PastLimit(place, absl::StrCat("the file declares ", count, " vertices"), most);
  }
  std::string id(prefix);
  for (uint64_t i = 0; i < count; ++i) {
    if (interrupt_.After(kWorkPerItem)) return Interrupt::Error();
    id.resize(prefix.size());
    absl::StrAppend(&id, first_number + i);
    if (builder_.AddVertex(id) != first + i) {
      return source_.ErrorAt(place, absl::StrCat("the vertex ", id, " is declared twice"));
    }
  }
  return NumberedVertices{.count = count, .first_number = first_number, .first_vertex = first};
}

absl::StatusOr<Vertex> Sink::Numbered(const NumberedVertices& vertices, uint64_t number,
                                      const char* place) const {
  if (number >= vertices.first_number && number - vertices.first_number < vertices.count) {
    return static_cast<Vertex>(vertices.first_vertex + (number - vertices.first_number));
  }
  return source_.ErrorAt(
      place, absl::StrCat("there is no vertex ", number, "; the file declares ", vertices.count,
                          ", numbered from ", vertices.first_number));
}

absl::Status Sink::SetName(Vertex vertex, std::string_view name, const char* place) {
  if (name.empty()) return absl::OkStatus();
  if (absl::Status status = CheckLabel(name, place); !status.ok()) return status;
  if (names_.size() >= kMostVertices) {
    return PastLimit(place, "there are too many names", kMostVertices);
  }
  if (vertex >= name_of_.size()) name_of_.resize(size_t{vertex} + 1, kNoVertex);
  name_of_[vertex] = names_.size();
  names_.Append(name);
  return absl::OkStatus();
}

absl::Status Sink::CheckEdgeCount() const {
  if (builder_.edge_count() <= options_.limits.edges) return absl::OkStatus();
  return PastLimit(nullptr, "there are too many edges", options_.limits.edges);
}

absl::Status Sink::AddEdge(Vertex from, Vertex to, Direction direction, const char* place,
                           std::string_view weight) {
  if (interrupt_.After(kWorkPerItem)) return Interrupt::Error();
  directions_.Add(direction, 1);
  if (direction == Direction::kArc && (from < first_side_) != (to < first_side_)) {
    ++(from < first_side_ ? outward_arcs_ : inward_arcs_);
  }
  builder_.AddEdge(from, to);
  if (cells_.active()) {
    cells_.AddMention({{from, to}, mirrored_, direction == Direction::kUndirected}, place);
    if (!weight.empty()) cells_.SetOfEdge("weight", weight);
  }
  return CheckEdgeCount();
}

absl::Status Sink::AddEdge(std::string_view from, std::string_view to, Direction direction,
                           const char* place) {
  const absl::StatusOr<Vertex> tail = AddVertex(from, place);
  if (!tail.ok()) return tail.status();
  const absl::StatusOr<Vertex> head = AddVertex(to, place);
  if (!head.ok()) return head.status();
  return AddEdge(*tail, *head, direction, place);
}

absl::Status Sink::AddEdges(std::span<const std::string_view> ends, Direction direction,
                            std::span<const char* const> places) {
  if (ends.empty()) return absl::OkStatus();
  uint64_t bytes = 0;
  for (const std::string_view id : ends) {
    if (id.size() > options_.limits.label_bytes) return CheckLabel(id, source_.PlaceOf(id));
    bytes += id.size();
  }
  if (interrupt_.After(kWorkPerItem * ends.size() + bytes)) return Interrupt::Error();
  scratch_.resize(ends.size());
  builder_.AddVertices(ends, scratch_);
  for (size_t i = 0; vertex_count() > most_vertices_; ++i) {
    if (scratch_[i] < most_vertices_) continue;
    return PastLimit(source_.PlaceOf(ends[i]), "there are too many vertices", most_vertices_);
  }
  return AddEdges(scratch_, direction, places);
}

absl::Status Sink::AddEdges(Vertices ends, Direction direction,
                            std::span<const char* const> places) {
  if (ends.empty()) return absl::OkStatus();
  if (interrupt_.After(ends.size())) return Interrupt::Error();
  directions_.Add(direction, ends.size() / 2);
  for (size_t i = 0; i < ends.size(); i += 2) builder_.AddEdge(ends[i], ends[i + 1]);
  if (cells_.keeps()) cells_.AddMentions(ends, direction == Direction::kUndirected, places);
  return CheckEdgeCount();
}

absl::Status Sink::RequireDirection(std::string_view doubt, const char* place) {
  if (options_.directed || options_.undirected) return absl::OkStatus();
  const std::string cause = absl::StrCat(std::string(doubt), "; give --directed or --undirected");
  if (!options_.report_direction) return source_.ErrorAt(place, cause);
  Note(cause);
  return absl::OkStatus();
}

absl::Status Sink::SettleDirection() {
  const size_t arcs = directions_.arcs();
  if (arcs > 0 && (two_sides_ || std::max(outward_arcs_, inward_arcs_) == arcs)) {
    PATHLIFT_TRY(RequireDirection(kOneWayBetweenSides));
  } else if (arcs > 0 && directions_.has_unstated()) {
    PATHLIFT_TRY(RequireDirection("some edges are declared arcs, and others declare nothing"));
  }
  report_.direction_known = options_.directed || options_.undirected || !directions_.has_unstated();
  report_.ignored_direction = options_.undirected && directions_.has_arcs();
  if (!directions_.IsDirected(options_) || directions_.undirected().empty())
    return absl::OkStatus();
  Note("read each undirected edge as two arcs");
  for (const auto [begin, end] : directions_.undirected()) {
    for (size_t i = begin; i < end; ++i) {
      if (interrupt_.After(kWorkPerItem)) return Interrupt::Error();
      const Edge edge = builder_.edge(i);
      if (edge.from != edge.to) builder_.AddEdge(/*from=*/edge.to, /*to=*/edge.from);
      PATHLIFT_TRY(CheckEdgeCount());
    }
  }
  return absl::OkStatus();
}

void Sink::Note(std::string_view note) {
  if (std::ranges::find(report_.notes, note) == report_.notes.end()) {
    report_.notes.emplace_back(note);
  }
}

void Sink::ImplyColumn(std::string_view name, std::string_view cell) {
  if (!cells_.active()) return;
  cells_.SetDefault(cells_.Declare({std::string(name)}, CellCollector::Role::kEnd), cell);
}

void Sink::Ignore(std::string_view column, std::string_view value) {
  if (cells_.keeps()) return;  // The user has said which columns matter.
  report_.ignored_weights = true;
  if (ignored_.size() > kMostIgnoredColumns ||
      std::ranges::count(ignored_, column, &IgnoredColumn::name) > 0) {
    return;
  }
  ignored_.push_back({std::string(column), std::string(value)});
}

void Sink::NoteIgnored() {
  if (ignored_.empty()) return;
  std::string note = "ignored the edges' weights or other data: ";
  for (size_t i = 0; i < std::min(ignored_.size(), kMostIgnoredColumns); ++i) {
    const auto& [name, value] = ignored_[i];
    const bool number = !name.empty() && std::ranges::all_of(name, absl::ascii_isdigit);
    absl::StrAppend(&note, i == 0 ? "" : ", ",
                    number ? absl::StrCat("column ", name.substr(0, 20)) : Quoted(name),
                    value.empty() ? "" : absl::StrCat(" (such as ", Quoted(value), ")"));
  }
  Note(ignored_.size() > kMostIgnoredColumns ? note + " and more" : note);
}

void Sink::NoteTwoSides() {
  two_sides_ = true;
  Note("called the vertices of the two sides L1, L2, ... and R1, R2, ...");
}

absl::Status Sink::CheckGraphCount() {
  const uint64_t count = report_.graph_count = std::max<uint64_t>(graphs_, 1);
  if (options_.graph_index.value_or(0) >= count) {
    return source_.ErrorAt(nullptr, absl::StrCat("there is no graph ", *options_.graph_index,
                                                 "; the file has ", count, ", numbered from 0"));
  }
  if (count > 1 && !options_.graph_index.has_value()) {
    return source_.ErrorAt(nullptr, absl::StrCat("the file has ", count,
                                                 " graphs; pick one with --graph-index, from 0"));
  }
  return absl::OkStatus();
}

absl::Status Sink::CheckOptionsApplied() const {
  if (!options_.columns.empty() && report_.columns.empty()) {
    return source_.ErrorAt(nullptr, "the file is no table of edges; leave out --columns");
  }
  if (options_.two_sided && !two_sides_ && first_side_ == 0) {
    return source_.ErrorAt(nullptr,
                           "the file has no two sides to tell apart; leave out --two-sided");
  }
  return absl::OkStatus();
}

void Sink::ApplyNames(Labels& labels) {
  if (name_of_.empty()) return;
  name_of_.resize(labels.size(), kNoVertex);
  LabelIndex index(/*direct_limit=*/0, interrupt_);
  for (Vertex v = 0; v < labels.size() && !interrupt_.After(kWorkPerItem); ++v) {
    const std::string_view name = name_of_[v] == kNoVertex ? labels[v] : names_[name_of_[v]];
    if (index.Intern(name) != v) {
      Note(absl::StrCat("showed ids, since several vertices have the name ", Quoted(name)));
      return;
    }
  }
  labels = std::move(index).TakeLabels();
}

absl::StatusOr<LabeledGraph> Sink::Finish() {
  PATHLIFT_TRY(CheckGraphCount());
  PATHLIFT_TRY(SettleDirection());
  if (vertex_count() == 0) Note("the file has no vertices");
  PATHLIFT_TRY(CheckOptionsApplied());
  PATHLIFT_TRY(CheckLookalikes(builder_, source_, options_, report_, interrupt_));
  NoteIgnored();

  if (interrupt_.Now()) return Interrupt::Error();
  Simplification simplification;
  std::optional<LabeledGraph> graph =
      std::move(builder_).Build(directions_.IsDirected(options_), &simplification);
  if (!graph.has_value()) return Interrupt::Error();
  ApplyNames(graph->labels);
  if (interrupt_.stopped()) return Interrupt::Error();
  report_.dropped_loops = simplification.dropped_loops;
  report_.merged_edges = simplification.merged_edges;
  return *std::move(graph);
}

}  // namespace pathlift::formats
