#include "server/drawing/picture.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "absl/strings/str_cat.h"
#include "server/drawing/twins.h"

namespace pathlift {
namespace {

constexpr size_t kLargeGroup = 8;
constexpr size_t kSurroundingVertices = 40;

Look LookOf(const Kernel* kernel, Vertex v) {
  if (kernel == nullptr) return Look::kPlain;
  if (kernel->roles[v] == Role::kAbsent) return Look::kRuledOut;
  if (kernel->roles[v] == Role::kDropped) return Look::kDropped;
  return std::ranges::binary_search(kernel->modulator, v) ? Look::kModulator : Look::kKept;
}

bool IsShown(const Subject& subject, Vertex v) {
  const Look look = LookOf(subject.kernel, v);
  return !subject.kernel_only || (look != Look::kDropped && look != Look::kRuledOut);
}

absl::Status CheckShown(const Subject& subject) {
  for (const Vertex v : subject.route.vertices) {
    if (IsShown(subject, v)) continue;
    return absl::InvalidArgumentError(absl::StrCat(
        "the path has ", QuotedCell(subject.graph.labels[v]), ", which is not in the kernel"));
  }
  return absl::OkStatus();
}

// By vertex, whether it is on the path or among the nearest others. Each vertex in turn brings one
// more neighbour, so that a hub does not take all the room.
std::vector<bool> Surroundings(const Subject& subject) {
  const Graph& graph = subject.graph.graph;
  std::vector<bool> near(graph.vertex_count());
  std::vector<Vertex> ring = subject.route.vertices;
  for (const Vertex v : ring) near[v] = true;
  const auto is_new = [&](Vertex v) { return !near[v] && IsShown(subject, v); };
  for (size_t room = std::min(subject.context.value_or(kSurroundingVertices), kMostPictureNodes);
       room != 0 && !ring.empty();) {
    std::vector<Vertex> next;
    for (size_t before = 0; before != room;) {
      before = room;
      for (const Vertex v : ring) {
        for (const Vertices neighbors : {graph.Neighbors(v), graph.Predecessors(v)}) {
          const auto found = std::ranges::find_if(neighbors, is_new);
          if (room == 0 || found == neighbors.end()) continue;
          near[*found] = true;
          next.push_back(*found);
          --room;
          break;
        }
      }
    }
    ring = std::move(next);
  }
  return near;
}

// One attempt at a picture, in which `fewest` like vertices make a group.
class Composer {
 public:
  Composer(const Subject& subject, size_t fewest, Interrupt& interrupt)
      : subject_(subject),
        graph_(subject.kernel_only && subject.kernel != nullptr ? subject.kernel->Unreversed()
                                                                : subject.graph.graph),
        fewest_(fewest),
        interrupt_(interrupt),
        colours_(graph_.vertex_count(), kNoColour),
        firsts_(graph_.vertex_count()),
        likeness_(graph_.vertex_count(), Likeness::kAlone),
        node_of_(graph_.vertex_count(), kNoVertex) {
    std::iota(firsts_.begin(), firsts_.end(), 0);
  }

  // With only these vertices, each alone.
  absl::StatusOr<Picture> ComposeAmong(std::vector<bool> near) && {
    near_ = std::move(near);
    picture_.surroundings = true;
    return std::move(*this).Compose();
  }

  absl::StatusOr<Picture> Compose() && {
    if (!picture_.surroundings) Group();
    AddNodes();
    if (picture_.nodes.size() > kMostPictureNodes) {
      return TooLarge(picture_.nodes.size(), "nodes", kMostPictureNodes);
    }
    AddLinks();
    if (picture_.links.size() > kMostPictureLinks) {
      return TooLarge(picture_.links.size(), "edges", kMostPictureLinks);
    }
    return std::move(picture_);
  }

 private:
  void Group() {
    for (Vertex v = 0; v < graph_.vertex_count(); ++v) {
      if (IsShown(subject_, v)) colours_[v] = static_cast<uint8_t>(LookOf(subject_.kernel, v));
    }
    for (const Vertex v : subject_.route.vertices) colours_[v] = kNoColour;
    if (subject_.kernel != nullptr) {
      Merge(FindCopies(subject_.kernel->parts, colours_, fewest_, interrupt_), Likeness::kCopies);
    }
    Merge(FindTwins(graph_, colours_, /*adjacent=*/false, fewest_, interrupt_), Likeness::kTwins);
    Merge(FindTwins(graph_, colours_, /*adjacent=*/true, fewest_, interrupt_), Likeness::kClique);
  }

  void Merge(const Groups& groups, Likeness likeness) {
    for (const std::vector<Vertex>& group : groups) {
      likeness_[group[0]] = likeness;
      for (const Vertex v : group) {
        firsts_[v] = group[0];
        colours_[v] = kNoColour;
      }
    }
  }

  void AddNodes() {
    std::vector<Picture::Node>& nodes = picture_.nodes;
    for (Vertex v = 0; v < graph_.vertex_count(); ++v) {
      if (picture_.surroundings ? !near_[v] : !IsShown(subject_, v)) continue;
      if (firsts_[v] == v) {
        node_of_[v] = nodes.size();
        nodes.push_back({.first = v, .look = LookOf(subject_.kernel, v), .likeness = likeness_[v]});
      }
      node_of_[v] = node_of_[firsts_[v]];
      ++nodes[node_of_[v]].size;
    }
    for (const Vertex v : subject_.route.vertices) nodes[node_of_[v]].on_path = true;
  }

  // The path's links come last, so that they are drawn on top.
  void AddLinks() {
    const size_t size = picture_.nodes.size();
    std::vector<bool> linked(size * size);
    const auto add = [&](Vertex tail, Vertex head, bool on_path, uint32_t hop = 0) {
      const uint32_t from = node_of_[tail];
      const uint32_t to = node_of_[head];
      if (from == kNoVertex || to == kNoVertex) return;
      if (!on_path && (from == to || linked[from * size + to])) return;
      linked[from * size + to] = true;
      if (!graph_.directed()) linked[to * size + from] = true;
      picture_.links.push_back({from, to, on_path, hop});
    };
    const std::vector<Vertex>& path = subject_.route.vertices;
    const EdgeRows rows = subject_.route.rows;
    for (uint32_t hop = 0; hop + 1 < path.size(); ++hop) {
      const Vertex from = path[hop];
      const Vertex to = path[hop + 1];
      const bool backward = graph_.directed() &&
                            (rows.empty() ? !subject_.graph.graph.HasEdge(from, to)
                                          : subject_.graph.columns->ends(rows[hop]).from != from);
      add(backward ? to : from, backward ? from : to, true, hop);
    }
    if (subject_.context == 0) return;
    for (Vertex v = 0; v < graph_.vertex_count() && !interrupt_.After(1 + graph_.Degree(v)); ++v) {
      for (const Vertex w : graph_.Neighbors(v)) add(v, w, false);
    }
    std::ranges::stable_partition(picture_.links, [](const auto& link) { return !link.on_path; });
  }

  absl::Status TooLarge(size_t count, const char* what, size_t limit) const {
    const Kernel* kernel = subject_.kernel;
    const bool kernel_fits = kernel != nullptr && !subject_.kernel_only &&
                             kernel->vertices.size() <= kMostPictureNodes &&
                             kernel->graph.edge_count() <= kMostPictureLinks;
    return absl::ResourceExhaustedError(absl::StrCat(
        "too large to draw: with twins merged, the picture has ", count, " ", what,
        "; the limit is ", limit, kernel_fits ? " (--kernel-only draws just the kernel)" : ""));
  }

  const Subject& subject_;
  const Graph graph_;
  const size_t fewest_;
  Interrupt& interrupt_;
  // All by vertex.
  std::vector<bool> near_;
  std::vector<uint8_t> colours_;  // The look of one that may yet join a group.
  std::vector<Vertex> firsts_;    // The lowest vertex of its group.
  std::vector<Likeness> likeness_;
  std::vector<uint32_t> node_of_;
  Picture picture_;
};

}  // namespace

absl::StatusOr<Picture> Compose(const Subject& subject, Interrupt& interrupt) {
  if (absl::Status status = CheckShown(subject); !status.ok()) return status;
  absl::StatusOr<Picture> picture;
  for (const size_t fewest : {kLargeGroup, size_t{2}}) {
    if (!picture.ok() && !subject.context) picture = Composer(subject, fewest, interrupt).Compose();
  }
  if (!picture.ok() && !subject.route.vertices.empty()) {
    picture = Composer(subject, 2, interrupt).ComposeAmong(Surroundings(subject));
  }
  if (interrupt.stopped()) return Interrupt::Error();
  return picture;
}

}  // namespace pathlift
