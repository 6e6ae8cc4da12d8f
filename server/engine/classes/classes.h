#ifndef PATHLIFT_SERVER_ENGINE_CLASSES_CLASSES_H_
#define PATHLIFT_SERVER_ENGINE_CLASSES_CLASSES_H_

// The method of a kernel: it searches the signatures that the kernel can realise, and lists, sizes
// or samples the class of each in the whole instance (class_tree.h).

#include <cstddef>
#include <memory>

#include "absl/status/statusor.h"
#include "server/base/interrupt.h"
#include "server/engine/kernel/kernel.h"
#include "server/engine/method.h"

namespace pathlift {

struct ClassOptions {
  bool empty = false;  // Whether the instance is known to have no solution.
  // If set, all signatures are found first, and RESOURCE_EXHAUSTED says that they do not fit.
  bool precompute = false;
  size_t precompute_bytes = 0;
};

// `kernel` is one of the instance, with its named vertices in the modulator.
absl::StatusOr<MethodPointer> SearchByClasses(std::shared_ptr<const Instance> instance,
                                              std::shared_ptr<const Kernel> kernel,
                                              const ClassOptions& options, Interrupt& interrupt);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_CLASSES_CLASSES_H_
