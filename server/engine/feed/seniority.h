#ifndef PATHLIFT_SERVER_ENGINE_FEED_SENIORITY_H_
#define PATHLIFT_SERVER_ENGINE_FEED_SENIORITY_H_

// A cycle with equal times, or of two edges without a direction, has several spellings. A listing
// takes the least by the numbers of vertices, which follow the order in which labels first appear.
// To spell alike, a feed must remember that order, even of labels that have left its window. It
// does so for its first labels only, so that its memory stays bounded.

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "absl/container/flat_hash_map.h"

namespace pathlift {

class Seniority {
 public:
  static constexpr size_t kMostLabels = 100'000;
  static constexpr size_t kMostBytes = 4 << 20;

  // Whether the label is new, and will be remembered.
  bool Meet(std::string_view label) {
    if (label.empty() || ranks_.size() == kMostLabels || bytes_ >= kMostBytes) return false;
    if (!ranks_.try_emplace(std::string(label), ranks_.size()).second) return false;
    bytes_ += label.size();
    return true;
  }

  std::optional<uint32_t> RankOf(const std::string& label) const {
    const auto found = ranks_.find(label);
    return found != ranks_.end() ? std::optional(found->second) : std::nullopt;
  }

 private:
  absl::flat_hash_map<std::string, uint32_t> ranks_;
  size_t bytes_ = 0;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_FEED_SENIORITY_H_
