#ifndef PATHLIFT_SERVER_STORE_STORE_OPTIONS_H_
#define PATHLIFT_SERVER_STORE_STORE_OPTIONS_H_

#include <chrono>
#include <cstddef>
#include <string>

namespace pathlift {

// Half of the memory of this machine, or of this container if that has less.
size_t DefaultGraphMemory();

// What GraphStore::Open takes. Refusals name the flags that are given here.
struct StoreOptions {
  // --data-dir: where graphs are kept. If empty, they are in memory only.
  std::string data_dir = {};
  // --graph-memory: for the graphs that are in memory, in use or not. 0 is no limit.
  size_t graph_memory_bytes = DefaultGraphMemory();
  // --max-stored: for all graphs together, as they are stored. 0 is no limit.
  size_t max_stored_bytes = 64ULL << 30;
  // --kernel-cache: for kernels that are kept for reuse.
  size_t kernel_bytes = 512ULL << 20;
  // --temporary-for: how long a temporary graph stays in memory after its last use.
  std::chrono::nanoseconds temporary_for = std::chrono::seconds(30);
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_STORE_STORE_OPTIONS_H_
