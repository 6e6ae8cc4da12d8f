#include "server/store/store_options.h"

#include <unistd.h>

#include <algorithm>

#include "platform/linux.h"

namespace pathlift {

size_t DefaultGraphMemory() {
  const size_t machine = static_cast<size_t>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE);
  return std::min(machine, platform::MemoryOfContainer()) / 2;
}

}  // namespace pathlift
