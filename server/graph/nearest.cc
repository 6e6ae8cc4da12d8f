#include "server/graph/nearest.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

#include "absl/strings/ascii.h"

namespace pathlift {
namespace {

// Only so much of a label is compared.
constexpr size_t kComparedBytes = 128;

// The edit distance, or at least `enough` if it is.
size_t Distance(std::string_view a, std::string_view b, size_t enough) {
  if (std::max(a.size(), b.size()) - std::min(a.size(), b.size()) >= enough) return enough;
  std::array<size_t, kComparedBytes + 1> row;
  std::iota(row.begin(), row.begin() + b.size() + 1, 0);
  for (const char c : a) {
    size_t diagonal = row[0]++;
    size_t least = row[0];
    for (size_t j = 0; j < b.size(); ++j) {
      const size_t change = absl::ascii_tolower(c) == absl::ascii_tolower(b[j]) ? 0 : 1;
      const size_t best = std::min({diagonal + change, row[j] + 1, row[j + 1] + 1});
      diagonal = std::exchange(row[j + 1], best);
      least = std::min(least, best);
    }
    if (least >= enough) return enough;
  }
  return row[b.size()];
}

}  // namespace

std::string_view NearestLabel(std::string_view label, const Labels& labels, Interrupt& interrupt) {
  const std::string_view wanted = label.substr(0, kComparedBytes);
  std::string_view nearest;
  size_t least = kComparedBytes + 1;
  for (Vertex v = 0; v < labels.size(); ++v) {
    const std::string_view candidate = labels[v].substr(0, kComparedBytes);
    if (interrupt.After(1 + wanted.size() * candidate.size())) return {};
    if (const size_t distance = Distance(wanted, candidate, least); distance < least) {
      least = distance;
      nearest = labels[v];
    }
  }
  return nearest;
}

}  // namespace pathlift
