#include "server/graph/label_finder.h"

#include <algorithm>
#include <array>

#include "absl/hash/hash.h"
#include "server/base/in_steps.h"
#include "server/base/status_macros.h"

namespace pathlift {
namespace {

// Open addressing. A slot holds only a vertex, since the labels themselves are at hand.
class LabelTable final : public Derived {
 public:
  static absl::StatusOr<LabelTable> Build(const Labels& labels, Interrupt& interrupt) {
    LabelTable table;
    std::vector<Vertex>& slots = table.slots_;
    if (!ExtendInSteps(slots, size_t{labels.size()} * 3 / 2 + 1, kNoVertex, interrupt)) {
      return Interrupt::Error();
    }
    std::array<size_t, 64> homes;  // Fetched together, so that their cache misses overlap.
    for (size_t first = 0; first < labels.size(); first += homes.size()) {
      if (interrupt.After(8 * homes.size())) return Interrupt::Error();
      const size_t count = std::min(homes.size(), labels.size() - first);
      for (size_t i = 0; i < count; ++i) {
        homes[i] = table.Home(labels[first + i]);
        __builtin_prefetch(&slots[homes[i]]);
      }
      for (size_t i = 0; i < count; ++i) {
        size_t slot = homes[i];
        while (slots[slot] != kNoVertex) slot = table.After(slot);
        slots[slot] = first + i;
      }
    }
    return table;
  }

  Vertex Find(const Labels& labels, std::string_view label) const {
    size_t slot = Home(label);
    while (slots_[slot] != kNoVertex && labels[slots_[slot]] != label) slot = After(slot);
    return slots_[slot];
  }

  size_t memory_bytes() const override { return slots_.size() * sizeof(Vertex); }

 private:
  size_t Home(std::string_view label) const { return absl::HashOf(label) % slots_.size(); }
  size_t After(size_t slot) const { return slot + 1 == slots_.size() ? 0 : slot + 1; }

  std::vector<Vertex> slots_;
};

}  // namespace

absl::StatusOr<std::vector<Vertex>> FindVertices(const Labels& labels,
                                                 std::span<const std::string_view> wanted,
                                                 const Memo& memo, Interrupt& interrupt) {
  std::vector<Vertex> found;
  if (wanted.empty()) return found;
  PATHLIFT_LET(auto table, memo.Get<LabelTable>(
                               "labels", [&] { return LabelTable::Build(labels, interrupt); }));
  for (const std::string_view label : wanted) found.push_back(table->Find(labels, label));
  return found;
}

}  // namespace pathlift
