// Usage: bench-batches ADDRESS GRAPH_ID NAME=VALUE...
//
// Times a listing through the C++ library's batches. Its caller visits every solution, with its
// total and its edges if it has any.

#include <cstdint>
#include <cstdlib>
#include <span>
#include <string>
#include <vector>

#include "bench/query_words.h"
#include "bench/support.h"
#include "pathlift/client/client.h"

int main(int argc, char** argv) {
  namespace bench = pathlift::bench;
  namespace client = pathlift::client;
  const std::vector<std::string> args(argv + 1, argv + argc);
  if (args.size() < 3) bench::Fail("usage: bench-batches ADDRESS GRAPH_ID NAME=VALUE...");
  const client::Query query = bench::QueryOf(std::span(args).subspan(2));
  const client::Client connection(args[0]);
  uint64_t count = 0;
  const auto visit = [&](std::span<const client::Vertex> path, const auto&... details) {
    bench::Keep(path.data());
    (bench::Keep(&details), ...);
    ++count;
  };
  const bench::Stopwatch watch;
  const auto stream = connection.StreamPathBatches(args[1], query);
  while (const client::PathBatch* batch = stream->Next()) {
    if (query.rules.gives_total() || query.rules.gives_edges()) {
      batch->ForEachWithDetails(visit);
    } else {
      batch->ForEach(visit);
    }
  }
  bench::OrFail(stream->Finish());
  bench::Report({{"count", count}, {"seconds", watch.Seconds()}});
  std::_Exit(0);  // gRPC's shutdown can stall.
}
