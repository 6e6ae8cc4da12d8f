#include "server/engine/classes/classes.h"

#include <optional>
#include <utility>

#include "server/base/status_macros.h"
#include "server/engine/classes/class_tree.h"
#include "server/engine/classes/sizers.h"
#include "server/engine/tree/tree_method.h"

namespace pathlift {
namespace {

template <typename Sizer>
class ClassMethod final : public TreeMethod<ClassTree<Sizer>> {
  using Classes = ClassTree<Sizer>;
  static_assert(HasFormula<Classes> && HasPairs<Classes> && Prunable<Classes> &&
                HasCostlyChoices<Classes>);

 public:
  ClassMethod(std::shared_ptr<const Instance> instance, std::shared_ptr<const Kernel> kernel,
              std::optional<LiveSignatures> live, bool empty)
      : TreeMethod<Classes>(kernel->type.Name(), std::move(instance)),
        kernel_(std::move(kernel)),
        live_(std::move(live)),
        empty_(empty) {}

  const Kernel* kernel() const override { return kernel_.get(); }
  bool empty() const override { return empty_; }
  double step_cost() const override { return 4; }

 private:
  Classes MakeTree() const override {
    return Classes(Scope::OfGraph(this->instance(), *kernel_), live_ ? &*live_ : nullptr);
  }

  std::shared_ptr<const Kernel> kernel_;
  std::optional<LiveSignatures> live_;
  bool empty_;
};

}  // namespace

absl::StatusOr<MethodPointer> SearchByClasses(std::shared_ptr<const Instance> instance,
                                              std::shared_ptr<const Kernel> kernel,
                                              const ClassOptions& options, Interrupt& interrupt) {
  const bool empty = options.empty || instance->empty;
  std::optional<LiveSignatures> live;
  if (options.precompute && !empty) {
    PATHLIFT_LET(auto found, LiveSignatures::Find(Scope::OfGraph(*instance, *kernel),
                                                  options.precompute_bytes, interrupt));
    live = std::move(found);
  }
  if (kernel->type.family == Family::kComponents) {
    return std::make_shared<ClassMethod<RouteSizer>>(instance, kernel, std::move(live), empty);
  }
  return std::make_shared<ClassMethod<SlotSizer>>(instance, kernel, std::move(live), empty);
}

}  // namespace pathlift
