#include "server/engine/tree/pair_lists.h"

#include <cstring>

namespace pathlift {

#if defined(__x86_64__)
#define PATHLIFT_WIDE [[gnu::target("avx2")]]
bool PairLists::use_wide_vectors = (__builtin_cpu_init(), __builtin_cpu_supports("avx2") != 0);
#else
#define PATHLIFT_WIDE
bool PairLists::use_wide_vectors = false;
#endif

uint64_t PairLists::WriteByCopies(const Pairs& pairs, Batch& batch) const {
  RunWriter writer(pairs, batch);
  const Vertices inner = inner_;
  for (const Vertex v : outer_) {
    const size_t skipped = Find(v);
    const size_t count = inner.size() - (skipped < inner.size() ? 1 : 0);
    Vertex* const to = writer.Start(v);
    Batch::CopyPattern(inner.first(skipped), to);
    Batch::CopyPattern({inner.data() + skipped + 1, count - skipped}, to + skipped);
    writer.End(count);
  }
  return writer.Commit();
}

// Each lane takes its own vertex before the skipped one, and its neighbour's from there on. So the
// loop is as long for every run, and the processor foresees its end.
PATHLIFT_WIDE uint64_t PairLists::WriteByBlends(const Pairs& pairs, Batch& batch) const {
  using Lanes = int32_t __attribute__((vector_size(Batch::kOverread * sizeof(Vertex))));
  RunWriter writer(pairs, batch);
  const Vertices inner = inner_;
  for (const Vertex v : outer_) {
    const size_t skipped = Find(v);
    Vertex* const to = writer.Start(v);
    Lanes ahead = static_cast<int32_t>(skipped) - Lanes{0, 1, 2, 3, 4, 5, 6, 7};
    for (size_t done = 0; done < inner.size(); done += Batch::kOverread) {
      Lanes own;
      Lanes next;
      std::memcpy(&own, inner.data() + done, sizeof(Lanes));
      std::memcpy(&next, inner.data() + done + 1, sizeof(Lanes));
      own = ahead > 0 ? own : next;
      std::memcpy(to + done, &own, sizeof(Lanes));
      ahead -= int32_t{Batch::kOverread};
    }
    writer.End(inner.size() - (skipped < inner.size() ? 1 : 0));
  }
  return writer.Commit();
}

}  // namespace pathlift
