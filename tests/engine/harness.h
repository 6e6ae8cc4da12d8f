#ifndef PATHLIFT_TESTS_ENGINE_HARNESS_H_
#define PATHLIFT_TESTS_ENGINE_HARNESS_H_

// Runs the engine on the sketches and questions that the oracle takes.

#include <cstdint>
#include <map>
#include <memory>
#include <ostream>
#include <string>
#include <string_view>
#include <vector>

#include "server/engine/engine.h"
#include "tests/engine/oracle.h"
#include "tests/engine/sketches.h"

namespace pathlift::testing {

struct Trial {
  Sketch sketch;
  Question question;
  // "auto", "none" or a kernel's name.
  std::string_view method = "auto";
  // If not negative, the modulator is the first so many vertices.
  int hubs = -1;
  bool precompute = false;
  Shard shard = {};
  std::string_view counter = {};
};

std::ostream& operator<<(std::ostream& out, const Trial& trial);

// The methods that RandomTrial takes.
inline const std::vector<std::string_view> kKernelMethods = {
    "vertex-cover", "components:1", "dissociation", "components:3", "components:5", "clique"};
inline const std::vector<std::string_view> kAllMethods = {
    "vertex-cover", "components:1", "dissociation", "components:3",
    "components:5", "clique",       "none",         "auto"};
// A method as the name of a parameterised test.
std::string TestName(std::string_view method);

// Sanitizers slow a test tenfold, so under them it takes a fifth of its seeds.
constexpr uint32_t Seeds(uint32_t count) {
#ifdef __SANITIZE_ADDRESS__
  return count / 5;
#else
  return count;
#endif
}

// A small problem that suits `method`: paths or cycles, of one length, a range or an open range.
// With `constrained`, it has a random mix of constraints, and may be directed if the method allows.
Trial RandomTrial(std::string_view method, uint32_t seed, bool constrained);

// Vertices are labelled with their numbers.
std::shared_ptr<const LabeledGraph> ToGraph(const Sketch& sketch);
Query ToQuery(const Trial& trial);
absl::StatusOr<Plan> TryPlan(const Trial& trial, const PlanOptions& options = {});
// Throws if the plan is refused.
Plan PlanOf(const Trial& trial, const PlanOptions& options = {});

// A graph that is kept as a server keeps it, with all that is derived from it.
class KeptGraph {
 public:
  explicit KeptGraph(const Sketch& sketch) : graph_(ToGraph(sketch)) {}

  // Throws if the plan is refused. The trial's sketch is ignored.
  Plan PlanOf(const Trial& trial, Interrupt& interrupt, PlanOptions options = {});
  // The steps to plan and to find the first `most` solutions, which go to `found`. Gives up after
  // `patience` steps.
  uint64_t StepsFor(const Trial& trial, size_t most, size_t& found, uint64_t patience = 1ULL << 28);

 private:
  std::shared_ptr<const LabeledGraph> graph_;
  std::map<std::string, DerivedOr> derived_;
};

// The next solutions, as the stream spells them.
std::vector<Solution> Drain(Cursor& cursor, const Quota& quota = {}, size_t most = SIZE_MAX);
std::vector<Solution> List(const Trial& trial);
// For comparing with the oracle: repeats stay.
std::vector<Solution> Normalized(std::vector<Solution> solutions, const Trial& trial);

}  // namespace pathlift::testing

#endif  // PATHLIFT_TESTS_ENGINE_HARNESS_H_
