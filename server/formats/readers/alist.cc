// MacKay's alist: the parity-check matrix of a code, as the graph of its variables v1, v2, ... and
// its checks c1, c2, ...
//
//   3 2       Variables and checks.
//   2 2       The largest degree of each.
//   1 2 1     Each variable's degree,
//   2 2       and each check's.
//   1 0       The checks of each variable, perhaps padded with zeros,
//   1 2
//   2 0
//   1 2       and then the variables of each check.
//   2 3

#include <algorithm>
#include <array>
#include <cstdint>
#include <utility>
#include <vector>

#include "server/base/status_macros.h"
#include "server/formats/readers/lines.h"
#include "server/formats/readers/readers.h"
#include "server/formats/readers/words.h"

namespace pathlift::formats {
namespace {

// Each pair is for the variables and the checks.
struct AlistHead {
  std::array<uint64_t, 2> sizes = {};
  std::array<std::vector<uint64_t>, 2> degrees;
};

absl::StatusOr<uint64_t> NextCount(Lines& lines, std::string_view what) {
  if (lines.rest().empty()) lines.NextFilled("#%");
  return lines.Count(what);
}

absl::Status ExpectLineEnd(const Lines& lines) {
  return lines.rest().empty() ? absl::OkStatus()
                              : lines.Expected("the end of the line", lines.rest());
}

// If `by_lines`, each side's degrees must stand on one line.
absl::StatusOr<AlistHead> ReadAlistHead(Lines& lines, bool by_lines) {
  AlistHead head;
  std::array<uint64_t, 2> largest = {};
  for (std::array<uint64_t, 2>* pair : {&head.sizes, &largest}) {
    for (uint64_t& count : *pair) {
      PATHLIFT_LET(count, NextCount(lines, "a count"));
    }
    PATHLIFT_TRY(ExpectLineEnd(lines));
  }
  std::array<uint64_t, 2> sums = {};
  for (size_t side = 0; side < 2; ++side) {
    for (uint64_t i = 0; i < head.sizes[side]; ++i) {
      PATHLIFT_LET(const uint64_t degree,
                   by_lines&& i > 0 ? lines.Count("a degree") : NextCount(lines, "a degree"));
      if (degree > largest[side]) return lines.Error("a degree is above the largest declared");
      head.degrees[side].push_back(degree);
      sums[side] += degree;
    }
    PATHLIFT_TRY(ExpectLineEnd(lines));
  }
  if (sums[0] != sums[1]) return lines.Error("the degrees of the two sides differ in their sums");
  return head;
}

}  // namespace

Match SniffAlist(std::string_view text, Interrupt& interrupt) {
  Lines lines({.name = "", .text = text}, interrupt);
  const absl::StatusOr<AlistHead> head = ReadAlistHead(lines, /*by_lines=*/true);
  return head.ok() && head->sizes[0] + head->sizes[1] > 4 && lines.NextFilled("#%") ? Match::kSure
                                                                                    : Match::kWeak;
}

absl::Status ReadAlist(const Source& source, Sink& sink) {
  Lines lines(source, sink.interrupt());
  PATHLIFT_LET(const AlistHead head, ReadAlistHead(lines, /*by_lines=*/false));
  std::array<NumberedVertices, 2> sides;
  PATHLIFT_LET(sides[0], sink.Declare(head.sizes[0], 1, lines.place(), "v"));
  PATHLIFT_LET(sides[1], sink.Declare(head.sizes[1], 1, lines.place(), "c"));
  std::array<std::vector<std::pair<Vertex, Vertex>>, 2> edges;
  for (size_t side = 0; side < 2; ++side) {
    for (Vertex i = 0; i < head.sizes[side]; ++i) {
      for (uint64_t left = head.degrees[side][i]; left > 0;) {
        PATHLIFT_LET(const uint64_t number, NextCount(lines, "a neighbour's number"));
        if (number == 0) continue;
        PATHLIFT_LET(const Vertex other, sink.Numbered(sides[1 - side], number, lines.place()));
        edges[side].push_back(std::minmax<Vertex>({sides[side].first_vertex + i, other}));
        --left;
      }
    }
    std::ranges::sort(edges[side]);
  }
  while (!lines.rest().empty() || lines.NextFilled("#%")) {
    if (const std::string_view word = lines.Word(); word != "0")
      return lines.Expected("the end of the lists", word);
  }
  if (edges[0] != edges[1]) return lines.Error("the variables and the checks list different edges");
  for (const auto& [variable, check] : edges[0])
    PATHLIFT_TRY(sink.AddEdge(variable, check, Direction::kUndirected));
  if (head.sizes[0] < head.sizes[1])
    sink.Note("called the first side v1, v2, ..., though it is the smaller, as checks usually are");
  return absl::OkStatus();
}

}  // namespace pathlift::formats
