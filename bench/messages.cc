// Usage: bench-messages ADDRESS GRAPH_ID LIMIT NAME=VALUE...
//
// Times any server's StreamPaths, and the gaps between its messages.

#include <algorithm>
#include <cstdlib>
#include <span>
#include <string>
#include <vector>

#include "bench/query_words.h"
#include "bench/support.h"
#include "pathlift/client/client.h"

namespace pathlift::bench {
namespace {

void Read(const std::string& address, const std::string& graph_id, uint64_t limit,
          const client::Query& query) {
  const client::Client client(address);
  std::vector<double> times;
  times.reserve(limit);
  const Stopwatch watch;
  const auto stream = client.StreamPaths(graph_id, query, {.limit = limit});
  while (stream->Next() != nullptr) times.push_back(watch.Seconds());
  OrFail(stream->Finish());
  if (times.size() < 2) Fail("too few paths");

  std::vector<double> gaps;
  for (size_t i = 1; i < times.size(); ++i) gaps.push_back(times[i] - times[i - 1]);
  std::ranges::sort(gaps);
  Report({{"count", times.size()},
          {"seconds", times.back()},
          {"first", times.front()},
          {"median_gap", gaps[gaps.size() / 2]},
          {"p999_gap", gaps[gaps.size() * 999 / 1000]},
          {"largest_gap", gaps.back()}});
  std::_Exit(0);  // gRPC's shutdown can stall.
}

}  // namespace
}  // namespace pathlift::bench

int main(int argc, char** argv) {
  namespace bench = pathlift::bench;
  const std::vector<std::string> args(argv + 1, argv + argc);
  if (args.size() < 4) bench::Fail("usage: bench-messages ADDRESS GRAPH_ID LIMIT NAME=VALUE...");
  bench::Read(args[0], args[1], std::stoull(args[2]), bench::QueryOf(std::span(args).subspan(3)));
}
