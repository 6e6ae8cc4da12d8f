#ifndef PATHLIFT_PLATFORM_ALLOCATOR_H_
#define PATHLIFT_PLATFORM_ALLOCATOR_H_

// What only glibc's allocator can be told.

#include <malloc.h>
#include <pthread.h>
#include <sys/resource.h>

namespace pathlift {

// gRPC allocates and frees a buffer for every message. By default glibc hands such blocks back to
// the kernel, which must then clear and map them again: a tenth of the work of a fast stream. So
// each heap keeps up to `bytes` that are free. The default suits a process that serves one command.
inline void KeepMessageMemory([[maybe_unused]] int bytes = 32 << 20) {
#ifdef M_TRIM_THRESHOLD
  mallopt(M_MMAP_THRESHOLD, 4 << 20);
  mallopt(M_TRIM_THRESHOLD, bytes);
#endif
}

// What has been freed may stay resident until this is called.
inline void ReturnFreedMemory() { malloc_trim(0); }

// Under `ulimit -v` or `ulimit -d`, address space is what runs out, and gRPC aborts then. By
// default a thread reserves 8 MiB of it for its stack, and up to 128 MiB for an arena of malloc's.
// Call this before any thread starts.
inline void SpareAddressSpace() {
  rlimit all = {};
  rlimit data = {};
  getrlimit(RLIMIT_AS, &all);
  getrlimit(RLIMIT_DATA, &data);
  if (all.rlim_cur == RLIM_INFINITY && data.rlim_cur == RLIM_INFINITY) return;
#ifdef M_ARENA_MAX
  mallopt(M_ARENA_MAX, 1);
  mallopt(M_MMAP_THRESHOLD, 1 << 20);  // A heap with holes would keep its addresses.
#endif
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, 2 << 20);
  pthread_setattr_default_np(&attributes);
  pthread_attr_destroy(&attributes);
}

}  // namespace pathlift

#endif  // PATHLIFT_PLATFORM_ALLOCATOR_H_
