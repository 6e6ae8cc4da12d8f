#ifndef PATHLIFT_SERVER_ENGINE_METHOD_H_
#define PATHLIFT_SERVER_ENGINE_METHOD_H_

// A method is one way to answer a query on its instance: a direct search, a kernel's classes, a
// sampler. It is made once for a query and is immutable, so calls are virtual and any number of
// threads may make them. All vertices are the instance's.
//
// A method does what it can, and declines the rest.

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "server/base/race.h"
#include "server/base/random.h"
#include "server/engine/counts.h"
#include "server/engine/cursor.h"
#include "server/engine/estimate/estimate.h"
#include "server/engine/instance/instance.h"
#include "server/engine/query.h"
#include "server/engine/tree/split.h"

namespace pathlift {

struct Kernel;

// Draws solutions, exactly uniformly and independently.
class Sampler {
 public:
  virtual ~Sampler() = default;
  // Adds up to `most` samples to `batch`: at least one, unless interrupted.
  virtual void Draw(uint64_t most, Random& random, Interrupt& interrupt, Batch& batch) = 0;
};

class Method {
 public:
  Method(std::string name, std::shared_ptr<const Instance> instance)
      : name_(std::move(name)), instance_(std::move(instance)) {}
  virtual ~Method() = default;

  // A name stands for one order of the solutions. A new order needs a new name.
  const std::string& name() const { return name_; }
  const Instance& instance() const { return *instance_; }
  const std::shared_ptr<const Instance>& shared_instance() const { return instance_; }
  // Whether a pattern chooses among parallel edges of different weights. A plan's id says so, since
  // a listing whose totals ignore the pattern must not be resumed.
  virtual bool chooses_edges() const { return false; }
  virtual const Kernel* kernel() const { return nullptr; }
  // Whether the instance is proven to have no solution. The rest requires that it is not.
  virtual bool empty() const { return instance_->empty; }

  // How long one of its steps takes, in steps of a direct search.
  virtual double step_cost() const { return 1; }
  // Whether it counts in little time if at all, so that no search should hurry past it.
  virtual bool is_quick() const { return false; }
  // For a method whose solutions the plain counters do not know: those that do, beside itself.
  virtual std::vector<std::shared_ptr<const Method>> OwnCounters(size_t /*table_bytes*/) const {
    return {};
  }
  // What the whole task would cost in those, judged in about `effort` steps and alike on every
  // run. Nothing if it declines the task.
  virtual std::optional<double> Estimate(Task /*task*/, uint64_t /*effort*/,
                                         Interrupt& /*interrupt*/) const {
    return std::nullopt;
  }

  // The depth (split.h) at which to cut the listing into so many parts.
  virtual uint32_t SplitDepth(uint32_t /*parts*/, Interrupt& /*interrupt*/) const { return 0; }
  // A cursor, which must not outlive the method. Null if it declines to list.
  virtual std::unique_ptr<Cursor> Open(Split /*shard*/) const { return nullptr; }

  // These two give nothing if the method declines, runs out of its memory or is interrupted.
  virtual std::optional<Counts> Count(CountBy /*by*/, Split /*shard*/, Workers& /*workers*/) const {
    return std::nullopt;
  }
  // Does what must come before drawing `size` samples. The sampler must not outlive the method. It
  // is null if there turn out to be no solutions.
  virtual std::optional<std::unique_ptr<Sampler>> PrepareSampler(uint64_t /*size*/,
                                                                 Workers& /*workers*/) const {
    return std::nullopt;
  }
  // Nothing if it declines. What it gives after an interrupt means nothing.
  virtual std::optional<CountEstimate> EstimateCount(const EstimateOptions& /*options*/,
                                                     Interrupt& /*interrupt*/) const {
    return std::nullopt;
  }

 private:
  std::string name_;
  std::shared_ptr<const Instance> instance_;
};

using MethodPointer = std::shared_ptr<const Method>;

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_METHOD_H_
