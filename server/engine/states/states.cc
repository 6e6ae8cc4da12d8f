#include "server/engine/states/states.h"

#include <algorithm>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "server/engine/states/model.h"
#include "server/engine/states/sweep.h"

namespace pathlift {
namespace {

// A model with its diagram, and the solutions that it leaves out.
struct Solved {
  std::unique_ptr<Model> model;
  Diagram diagram;
  std::vector<Vertex> singles = {};
  mpz_class walks = 0;
};

class StateSampler final : public Sampler {
 public:
  explicit StateSampler(Solved solved) : solved_(std::move(solved)) {}

  void Draw(uint64_t most, Random& random, Interrupt& interrupt, Batch& batch) override {
    const uint32_t spellings = solved_.model->spellings();
    const mpz_class all = solved_.walks + solved_.singles.size() * spellings;
    for (; most > 0 && batch.slots().size() < Quota().slots && !interrupt.After(20); --most) {
      const mpz_class rank = RandomBelow(all, random);
      if (rank < solved_.walks) {
        batch.Add(solved_.model->SolutionOf(solved_.diagram.WalkAt(rank, interrupt), random));
      } else {
        batch.Add({&solved_.singles[mpz_class(rank - solved_.walks).get_ui() / spellings], 1});
      }
    }
  }

 private:
  Solved solved_;
};

class StateMethod final : public Method {
 public:
  StateMethod(std::string_view name, std::shared_ptr<const Instance> instance, size_t most_bytes)
      : Method(std::string(name), std::move(instance)), most_bytes_(most_bytes) {}

  std::optional<Counts> Count(CountBy by, Split shard, Workers& workers) const override {
    if (shard.count > 1) return std::nullopt;
    const bool by_label = by == CountBy::kVertex || by == CountBy::kEdge;
    std::optional<Solved> solved = Solve(by == CountBy::kLength, by_label, workers);
    if (!solved) return std::nullopt;
    const Model& model = *solved->model;
    Counts counts;
    counts.total = solved->walks / model.spellings() + solved->singles.size();
    if (by == CountBy::kLength) {
      if (!solved->singles.empty()) counts.rows.emplace_back(1, solved->singles.size());
      for (const auto& [length, walks] : solved->diagram.by_length()) {
        counts.rows.emplace_back(length, walks / model.spellings());
      }
    }
    if (!by_label) return counts;
    const auto labels = solved->diagram.CountByLabel(model.label_count(), workers.interrupt());
    if (!labels) return std::nullopt;
    if (by == CountBy::kEdge) {
      counts.edges = model.ByEdge(*labels);
      for (auto& [edge, walks] : counts.edges) walks /= model.spellings();
      return counts;
    }
    for (const mpz_class& walks : model.ByVertex(*labels)) {
      counts.rows.emplace_back(counts.rows.size(), walks / model.spellings());
    }
    for (const Vertex v : solved->singles) ++counts.rows[v].second;
    return counts;
  }

  std::optional<std::unique_ptr<Sampler>> PrepareSampler(uint64_t /*size*/,
                                                         Workers& workers) const override {
    std::optional<Solved> solved = Solve(/*by_length=*/false, /*backward=*/true, workers);
    if (!solved) return std::nullopt;
    if (solved->walks == 0 && solved->singles.empty()) return nullptr;
    return std::make_unique<StateSampler>(*std::move(solved));
  }

 private:
  std::optional<Solved> Solve(bool by_length, bool backward, Workers& workers) const {
    const Instance& it = instance();
    Solved solved = {nullptr, Diagram(backward, most_bytes_)};
    if (name() == "blocks") solved.model = ModelByBlocks(it, workers);
    if (name() == "merged") solved.model = ModelByMerging(it, workers);
    if (name() == "sweep")
      solved.model = ModelBySweep(it, workers, backward ? SweepUse::kLabels : SweepUse::kTotals);
    if (solved.model == nullptr) return std::nullopt;
    const std::optional<Lengths> accepted = AcceptedLengths(it, by_length);
    if (!solved.model->Build(accepted, solved.diagram, workers.interrupt())) return std::nullopt;
    if (backward && !solved.diagram.CountBackward(workers.interrupt())) return std::nullopt;
    for (const auto& [length, walks] : solved.diagram.by_length()) solved.walks += walks;
    solved.singles = SinglesOf(it);
    return solved;
  }

  size_t most_bytes_;
};

}  // namespace

MethodPointer CountByStates(std::string_view name, std::shared_ptr<const Instance> instance,
                            size_t most_bytes) {
  return std::make_shared<StateMethod>(name, std::move(instance), most_bytes);
}

}  // namespace pathlift
