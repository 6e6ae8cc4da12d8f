#ifndef PATHLIFT_SERVER_ENGINE_CLASSES_CLASS_LISTER_H_
#define PATHLIFT_SERVER_ENGINE_CLASSES_CLASS_LISTER_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "server/engine/batch.h"
#include "server/engine/classes/candidates.h"
#include "server/engine/classes/signature.h"
#include "server/engine/tree/tree.h"

namespace pathlift {

// What the class listers share. Each fills a signature's blanks from candidate lists, in a fixed
// filling order.
//
// With `outside_only` a lister gives just the members that have a dropped vertex, as lifting needs.
// It then first chooses the exit: the first list, in filling order, to give a dropped vertex. The
// lists before it are cut to their kept vertices, and it to its dropped ones. Nothing is filtered.
class ClassLister : public TreeBase {
 public:
  bool started() const { return signature_ != nullptr; }
  // The choices made since Start.
  size_t depth() const { return depth_; }
  void Finish() { signature_ = nullptr; }

  Vertices stem() const { return {stem_.data(), length_}; }

  // Roughly what the candidate lists for this signature still cost.
  uint64_t StepsToStart(const Signature& signature) const;
  // Roughly what it costs to find the size of the current class; negative outside a class.
  double StepsToCount() const;

 protected:
  static constexpr uint32_t kNone = UINT32_MAX;

  ClassLister(const Scope& scope, bool outside_only);

  void SetLength(size_t length) {
    length_ = length;
    if (stem_.size() < length + Batch::kOverread) stem_.resize(length + Batch::kOverread);
  }

  // Keeps the list alive until the next class.
  const CandidateList* Fetch(Key key) {
    lists_.push_back(candidates_.Get(scope_.Normalized(key), steps_));
    return lists_.back().get();
  }

  // What the list at `index` in filling order may give.
  Vertices Allowed(const CandidateList& list, size_t index) const {
    const Vertices all = list.vertices;
    if (exit_ == kNone || index > exit_) return all;
    return index < exit_ ? all.first(list.kept) : all.subspan(list.kept);
  }

  // The part of `candidates` that comes after `chosen`, which is in the same list.
  static Vertices After(Vertices candidates, const Vertex* chosen) {
    const Vertex* end = candidates.data() + candidates.size();
    return {std::clamp(chosen + 1, candidates.data(), end), end};
  }

  // The choices from `least` to `most`, which is at most the number of free vertices.
  std::span<const Choice> Numbers(size_t least, size_t most);

  // The node of a signature without blanks.
  Node OnlyMember() const { return {.leaves = stem().first(outside_only_ ? 0 : 1), .choices = {}}; }

  Scope scope_;
  bool outside_only_;
  const Signature* signature_ = nullptr;
  size_t depth_ = 0;
  uint32_t exit_ = kNone;
  std::vector<Vertex> stem_;
  size_t length_ = 0;
  std::vector<std::shared_ptr<const CandidateList>> lists_;

 private:
  Candidates candidates_;
  std::vector<Choice> numbers_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_CLASSES_CLASS_LISTER_H_
