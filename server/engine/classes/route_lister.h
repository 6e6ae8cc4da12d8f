#ifndef PATHLIFT_SERVER_ENGINE_CLASSES_ROUTE_LISTER_H_
#define PATHLIFT_SERVER_ENGINE_CLASSES_ROUTE_LISTER_H_

// Lists one class of a component kernel, where each gap is filled by a route.
//
// The levels of its tree: the exit, if lifting; then the blanks, route by route. A route goes on
// only if it can be completed, and every key has a component that no other route touches, so
// there is no dead end.

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "server/engine/classes/class_lister.h"
#include "server/engine/classes/routes.h"

namespace pathlift {

class RouteLister : public ClassLister {
 public:
  RouteLister(const Scope& scope, bool outside_only) : ClassLister(scope, outside_only) {}

  // The signature must last until Finish.
  Node Start(const Signature& signature);
  bool Push(const Choice* choice, Node& child);
  void Pop() {
    if (--depth_ >= prelude_) used_[stem_[blanks_[filled()].position]] = 0;
  }

  uint32_t hole() const { return blanks_.empty() ? 0 : blanks_.back().position; }
  bool AsPairs(Pairs& pairs);
  std::optional<Choice> Toward(Vertices solution) const;

 protected:
  struct Blank {
    const CandidateList* list = nullptr;  // Of its route.
    uint32_t route_index = 0;             // In filling order.
    uint32_t position = 0;
    bool first = false;  // Of its route.
    Route route = {};    // Up to here, once filled.
    std::array<Vertex, kMaxComponentSize> onward{};
  };

  size_t filled() const { return depth_ - prelude_; }
  // Whether the two routes are mirror images. The second then starts later in the list.
  bool Symmetric() const { return signature_->symmetric && signature_->gaps.size() == 2; }

  std::vector<Blank> blanks_;  // In filling order.

 private:
  void Lay();
  Vertices Starts(const Blank& blank) const;
  Node NextBlank();

  size_t prelude_ = 0;
  const Vertex* first_chosen_ = nullptr;
  std::vector<std::pair<const CandidateList*, Gap>> routes_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_CLASSES_ROUTE_LISTER_H_
