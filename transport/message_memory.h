#ifndef PATHLIFT_TRANSPORT_MESSAGE_MEMORY_H_
#define PATHLIFT_TRANSPORT_MESSAGE_MEMORY_H_

#include <malloc.h>

namespace pathlift {

// gRPC allocates and frees a buffer for every message. By default glibc hands such blocks back to
// the kernel, which must then clear and map them again: a tenth of the work of a fast stream. For
// processes that serve one command, and so need not give memory back promptly.
inline void KeepMessageMemory() {
#ifdef M_TRIM_THRESHOLD
  mallopt(M_MMAP_THRESHOLD, 4 << 20);
  mallopt(M_TRIM_THRESHOLD, 32 << 20);
#endif
}

}  // namespace pathlift

#endif  // PATHLIFT_TRANSPORT_MESSAGE_MEMORY_H_
