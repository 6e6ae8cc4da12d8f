// Usage: bench-engine blocks|flat|memcpy paths|cycles K GRAPH
//
// Times planning and listing in one thread. `blocks` leaves each batch as the cursor fills it,
// `flat` also writes out every path in full, as the server does for the plain encoding, and
// `memcpy` only copies as many bytes as `flat` writes.

#include "server/engine/engine.h"

#include <array>
#include <cstring>
#include <memory>
#include <string>

#include "bench/support.h"
#include "server/service/rpc/batch_encoder.h"

namespace pathlift::bench {
namespace {

double TimeMemcpy(uint64_t bytes) {
  // Both halves start on a page: at some offsets between them, memcpy is many times slower.
  struct alignas(4096) Halves {
    std::array<Vertex, kBufferVertices> from, to;
  };
  const auto halves = std::make_unique<Halves>();
  Keep(halves.get());
  const Stopwatch watch;
  for (uint64_t done = 0; done < bytes; done += sizeof(halves->to)) {
    std::memcpy(halves->to.data(), halves->from.data(), sizeof(halves->to));
    Keep(halves.get());
  }
  return watch.Seconds();
}

void Main(const std::string& mode, bool cycles, uint32_t k, const std::string& path) {
  if (mode != "blocks" && mode != "flat" && mode != "memcpy") Fail("unknown mode " + mode);

  const auto graph = std::make_shared<const LabeledGraph>(Load(path));
  Query query;
  query.cycles = cycles;
  query.lengths = {.min = k, .max = k};
  uint64_t bytes = 0;
  const auto take = [&bytes](const EncodedBatch& message) {
    bytes += message.vertices.size();
    return absl::OkStatus();
  };
  BatchEncoder encoder(BatchEncoding::kPlain, take, graph->graph.vertex_count());

  const Stopwatch watch;
  Interrupt never;
  const std::unique_ptr<Cursor> cursor = OrFail(Plan::Make(graph, query, {}, never)).Open();
  uint64_t count = 0;
  for (Batch batch; !cursor->done(); batch.Clear()) {
    cursor->Fill(batch, Quota());
    count += batch.solution_count();
    if (mode != "blocks" && !encoder.Encode(batch).ok()) Fail("K is too large for a message");
  }
  Report({{"count", count}, {"seconds", mode == "memcpy" ? TimeMemcpy(bytes) : watch.Seconds()}});
}

}  // namespace
}  // namespace pathlift::bench

int main(int argc, char** argv) {
  namespace bench = pathlift::bench;
  if (argc != 5) bench::Fail("usage: bench-engine blocks|flat|memcpy paths|cycles K GRAPH");
  bench::Main(argv[1], std::string(argv[2]) == "cycles", std::stoi(argv[3]), argv[4]);
}
