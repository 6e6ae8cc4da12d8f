#include "server/graph/label_index.h"

#include <algorithm>
#include <array>
#include <utility>

#include "absl/hash/hash.h"
#include "server/base/in_steps.h"

namespace pathlift {
namespace {

// A key is a number, a short label's own bytes, or a hash. Only equal hashes leave any doubt.
constexpr uint64_t kShortKey = 1ULL << 62;
constexpr uint64_t kHashedKey = 1ULL << 63;
constexpr size_t kMostDigits = 18;  // 10^18 < kShortKey
constexpr size_t kMostShortBytes = 7;

constexpr size_t kPrefetchWindow = 64;

// kShortKey unless the label is a number in its one canonical spelling.
uint64_t AsNumber(std::string_view label) {
  if (label.empty() || label.size() > kMostDigits) return kShortKey;
  if (label[0] == '0' && label.size() > 1) return kShortKey;
  uint64_t number = 0;
  for (const char c : label) {
    const auto digit = static_cast<unsigned>(c - '0');
    if (digit > 9) return kShortKey;
    number = number * 10 + digit;
  }
  return number;
}

}  // namespace

uint64_t LabelIndex::KeyOf(std::string_view label) {
  if (const uint64_t number = AsNumber(label); number != kShortKey) return number;
  if (label.size() > kMostShortBytes) return kHashedKey | absl::HashOf(label);
  uint64_t bytes = 1;  // Marks the length.
  for (const char c : label) bytes = bytes << 8 | static_cast<unsigned char>(c);
  return kShortKey | bytes;
}

size_t LabelIndex::Home(uint64_t key) const { return absl::HashOf(key) & (slots_.size() - 1); }

size_t LabelIndex::Probe(std::string_view label, uint64_t key) const {
  for (size_t i = Home(key);; i = (i + 1) & (slots_.size() - 1)) {
    const Slot slot = slots_[i];
    if (slot.vertex == kNoVertex) return i;
    if (slot.key == key && (key < kHashedKey || labels_[slot.vertex] == label)) return i;
  }
}

void LabelIndex::Grow() {
  std::vector<Slot> other;
  if (!ExtendInSteps(other, 2 * slots_.size(), Slot(), interrupt_)) return;
  slots_.swap(other);
  ForEachInSteps(other.size(), interrupt_, [&](size_t i) {
    const Slot slot = other[i];
    if (slot.vertex != kNoVertex) slots_[Probe(labels_[slot.vertex], slot.key)] = slot;
  });
}

Vertex LabelIndex::Intern(std::string_view label, uint64_t key) {
  const Vertex fresh = labels_.size();
  if (key < direct_limit_) {
    if (key >= direct_.size() &&
        !ExtendInSteps(direct_, std::min(2 * key + 1, direct_limit_), kNoVertex, interrupt_)) {
      return 0;
    }
    if (direct_[key] != kNoVertex) return direct_[key];
    direct_[key] = fresh;
    labels_.Append(label);
    return fresh;
  }
  Slot& slot = slots_[Probe(label, key)];
  if (slot.vertex != kNoVertex) return slot.vertex;
  if (interrupt_.stopped()) return 0;  // The table may not have grown.
  slot = {.key = key, .vertex = fresh};
  labels_.Append(label);
  if (++used_slots_ > slots_.size() / 4 * 3) Grow();
  return fresh;
}

void LabelIndex::InternAll(std::span<const std::string_view> labels, std::span<Vertex> vertices) {
  std::array<uint64_t, kPrefetchWindow> keys;
  for (size_t first = 0; first < labels.size(); first += keys.size()) {
    const size_t count = std::min(keys.size(), labels.size() - first);
    for (size_t i = 0; i < count; ++i) {
      keys[i] = KeyOf(labels[first + i]);
      if (keys[i] < direct_.size()) {
        __builtin_prefetch(&direct_[keys[i]]);
      } else {
        __builtin_prefetch(&slots_[Home(keys[i])]);
      }
    }
    for (size_t i = 0; i < count; ++i) vertices[first + i] = Intern(labels[first + i], keys[i]);
  }
}

Vertex LabelIndex::Find(std::string_view label) const {
  const uint64_t key = KeyOf(label);
  if (key >= direct_limit_) return slots_[Probe(label, key)].vertex;
  return key < direct_.size() ? direct_[key] : kNoVertex;
}

Labels LabelIndex::TakeLabels() && {
  direct_ = std::vector<Vertex>();
  slots_ = std::vector<Slot>();
  return std::move(labels_);
}

std::vector<Vertex> FindVertices(const Labels& labels, std::span<const std::string_view> wanted) {
  if (wanted.empty()) return {};
  Interrupt never;
  LabelIndex index(/*direct_limit=*/0, never);
  std::vector<Vertex> result(wanted.size());
  index.InternAll(wanted, result);
  std::vector<Vertex> found(index.size(), kNoVertex);
  for (Vertex v = 0; v < labels.size(); ++v) {
    if (const Vertex place = index.Find(labels[v]); place != kNoVertex) found[place] = v;
  }
  for (Vertex& place : result) place = found[place];
  return result;
}

}  // namespace pathlift
