// Usage: bench-rings-baseline PAYMENTS WITHIN MOST PERCENT
//
// A hand-written search for the cycles of up to MOST vertices whose times rise, by at most WITHIN
// in all. Unless PERCENT is 0, each amount is from that share of the one before to all of it. It
// goes forwards from each payment, edge by edge, and shares no code with the engine. PAYMENTS has
// lines "FROM TO TIME AMOUNT" of whole numbers, in the order of time and without loops.

#include <algorithm>
#include <cstdint>
#include <fstream>
#include <string>
#include <vector>

#include "bench/support.h"

namespace pathlift::bench {
namespace {

struct Payment {
  uint32_t from;
  uint32_t to;
  int64_t time;
  int64_t amount;
};

struct RingSearch {
  // NOLINTNEXTLINE(misc-no-recursion)
  uint64_t CountAfter(const Payment& first, const Payment& last, int vertices) {
    const std::vector<Payment>& out = by_payer[last.to];
    uint64_t rings = 0;
    used[last.to] = 1;
    auto next = std::ranges::upper_bound(out, last.time, {}, &Payment::time);
    for (; next != out.end() && next->time <= first.time + within; ++next) {
      const bool keeps = next->amount <= last.amount && 100 * next->amount >= percent * last.amount;
      if ((percent != 0 && !keeps) || used[next->to] != 0) continue;
      if (next->to == first.from) {
        ++rings;
      } else if (vertices < most) {
        rings += CountAfter(first, *next, vertices + 1);
      }
    }
    used[last.to] = 0;
    return rings;
  }

  int64_t within;
  int most;
  int64_t percent;
  std::vector<std::vector<Payment>> by_payer = {};
  std::vector<uint8_t> used = {};
};

void Run(const std::vector<std::string>& words) {
  if (words.size() != 4) Fail("usage: bench-rings-baseline PAYMENTS WITHIN MOST PERCENT");
  RingSearch search = {std::stoll(words[1]), std::stoi(words[2]), std::stoll(words[3])};
  std::vector<Payment> all;
  std::ifstream file(words[0]);
  for (Payment one = {}; file >> one.from >> one.to >> one.time >> one.amount;) {
    search.by_payer.resize(std::max<size_t>({search.by_payer.size(), one.from + 1, one.to + 1}));
    search.by_payer[one.from].push_back(all.emplace_back(one));
  }
  search.used.resize(search.by_payer.size());
  const Stopwatch watch;
  uint64_t rings = 0;
  for (const Payment& first : all) rings += search.CountAfter(first, first, 2);
  Report({{"count", rings}, {"seconds", watch.Seconds()}});
}

}  // namespace
}  // namespace pathlift::bench

int main(int count, char** words) { pathlift::bench::Run({words + 1, words + count}); }
