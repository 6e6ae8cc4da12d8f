#include "server/engine/kernel/modulator.h"

#include <algorithm>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "server/engine/kernel/remainders.h"
#include "server/graph/subgraph.h"

namespace pathlift {
namespace {

Packing Pack(const Graph& graph, const VertexSet& rest, KernelType type, uint32_t limit,
             Interrupt& interrupt) {
  return type.family == Family::kClique
             ? PackMissingEdges(graph, rest, limit, interrupt)
             : PackConnectedSets(graph, rest, type.largest_part() + 1, limit, interrupt);
}

size_t SizeOf(const VertexSet& set) { return std::ranges::count(set, 1); }

}  // namespace

VertexSet FindRemainder(const Graph& given, const VertexSet& rest, KernelType type,
                        Interrupt& interrupt) {
  const Graph graph = Underlying(given, interrupt);
  const bool clique = type.family == Family::kClique;
  const auto grown = [&](VertexSet remainder) {
    if (clique) {
      GrowClique(graph, rest, remainder, interrupt);
    } else {
      GrowComponents(graph, rest, type.largest_part(), remainder, interrupt);
    }
    return remainder;
  };
  Packing packing = Pack(graph, rest, type, graph.vertex_count(), interrupt);
  VertexSet best = grown(std::move(packing.remainder));
  const auto unbeatable = [&] {
    return SizeOf(best) + packing.count == SizeOf(rest) || interrupt.stopped();
  };
  const auto offer = [&](VertexSet start) {
    VertexSet other = grown(std::move(start));
    if (SizeOf(other) > SizeOf(best)) best = std::move(other);
  };
  if (!unbeatable()) offer(VertexSet(rest.size()));
  if (!unbeatable()) {
    offer(clique ? PeelToClique(graph, rest, interrupt)
                 : PeelToIndependent(graph, rest, interrupt));
  }
  return best;
}

bool ModulatorExceeds(const Graph& graph, const VertexSet& rest, KernelType type, uint32_t limit,
                      Interrupt& interrupt) {
  return Pack(graph, rest, type, limit, interrupt).count > limit;
}

absl::Status CheckRemainder(const Graph& graph, absl::FunctionRef<std::string_view(Vertex)> label,
                            const VertexSet& rest, KernelType type, Interrupt& interrupt) {
  Packing packing = Pack(Underlying(graph, interrupt), rest, type, 0, interrupt);
  if (interrupt.stopped()) return Interrupt::Error();
  if (packing.count == 0) return absl::OkStatus();
  std::ranges::sort(packing.last);
  const auto witness = [&](const char* separator) {
    return absl::StrJoin(packing.last, separator, [&](std::string* out, Vertex v) {
      absl::StrAppend(out, "'", std::string(label(v)), "'");
    });
  };
  if (type.family == Family::kClique) {
    return absl::InvalidArgumentError(
        absl::StrCat("the modulator leaves no clique: the edge ", witness(" - "), " is missing"));
  }
  if (type.family == Family::kCover) {
    return absl::InvalidArgumentError(absl::StrCat("the modulator is no vertex cover: the edge ",
                                                   witness(" - "), " is not covered"));
  }
  return absl::InvalidArgumentError(
      absl::StrCat("the modulator leaves a component that is too large (at most ",
                   type.component_size, " allowed): it holds ", witness(", ")));
}

}  // namespace pathlift
