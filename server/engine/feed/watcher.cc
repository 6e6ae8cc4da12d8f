#include "server/engine/feed/watcher.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <limits>
#include <optional>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/engine/feed/edge_window.h"
#include "server/engine/feed/row_rules.h"
#include "server/engine/feed/seniority.h"
#include "server/engine/rings/backward_search.h"

namespace pathlift {
namespace {

// The `Lists` (rings/reach.h) of a window.
class WindowLists {
 public:
  using Time = Int128;
  using Link = EdgeWindow::Link;

  WindowLists(const EdgeWindow& window, const RowRules& rules, const Seniority& seniority,
              bool same_time)
      : window_(window), rules_(rules), seniority_(seniority), least_gap_(same_time ? 0 : 1) {}

  std::span<const Link> Into(Vertex v) const { return window_.Into(v); }
  std::span<const Link> OutOf(Vertex v) const { return window_.OutOf(v); }

  bool MayFollow(const Link& before, const Link& next) const {
    const Time gap = next.time - before.time;
    return gap >= least_gap_ && gap <= rules_.max_gap() &&
           rules_.MayFollow(window_[before.edge].values, window_[next.edge].values);
  }

  std::span<const Link> Before(const Link& next) {
    const std::span<const Link> links =
        InTime(Into(next.other), next.time - rules_.max_gap(), next.time - least_gap_);
    if (!rules_.has_steps()) return links;
    allowed_.clear();
    for (const Link& link : links) {
      if (MayFollow(link, next)) allowed_.push_back(link);
    }
    compared_ += links.size();
    return allowed_;
  }

  bool Precedes(Vertex v, Vertex w) const { return RankOf(v) < RankOf(w); }

  // The pairs of links that it has tested against the steps since the last call.
  uint64_t TakeCompared() { return std::exchange(compared_, 0); }

 private:
  // Labels that are not remembered come after the others, as they first appear in the window.
  uint64_t RankOf(Vertex v) const {
    if (const std::optional<uint32_t> rank = seniority_.RankOf(window_.label(v))) return *rank;
    EdgeWindow::Id age = std::numeric_limits<EdgeWindow::Id>::max();
    for (const std::span<const Link> links : {Into(v), OutOf(v)}) {
      if (!links.empty()) age = std::min(age, links.front().edge - window_.begin());
    }
    return Seniority::kMostLabels + 2 * uint64_t{age} +
           (window_[window_.begin() + age].from == v ? 0 : 1);
  }

  const EdgeWindow& window_;
  const RowRules& rules_;
  const Seniority& seniority_;
  const Time least_gap_;
  std::vector<Link> allowed_;
  uint64_t compared_ = 0;
};

class WindowWatcher final : public Watcher {
 public:
  WindowWatcher(Options options, Interrupt& interrupt)
      : options_(std::move(options)), interrupt_(interrupt), progress_(options_.given) {}

  absl::Status CheckOptions() {
    if (options_.lengths.min == 0 || options_.lengths.empty()) {
      return absl::InvalidArgumentError(
          absl::StrCat("no cycle has ", options_.lengths.ToString(), " vertices"));
    }
    PATHLIFT_LET(rules_, RowRules::Of(options_.rules));
    return absl::OkStatus();
  }

  absl::Status Begin(std::span<const ColumnHead> heads, bool directed) override {
    window_ = EdgeWindow(directed);
    const BackwardQuestion question = {
        .directed = directed, .same_time = options_.rules.same_time, .edges = options_.lengths};
    search_ = std::make_unique<BackwardSearch<WindowLists>>(lists_, question, 0);
    return rules_.FindColumns(heads);
  }

  absl::StatusOr<bool> Add(const Row& row) override {
    if (options_.rules.same_time || !window_.directed()) {
      for (const std::string_view label : {row.from, row.to}) {
        if (seniority_.Meet(label)) options_.take_senior(label);
      }
    }
    PATHLIFT_LET(const bool passes, Read(row));
    if (!passes) return false;
    if (!window_.empty()) {
      const EdgeWindow::Entry& last = window_[window_.end() - 1];
      if (values_.time < last.values.time) {
        return absl::InvalidArgumentError(
            absl::StrCat("this row's time is before that of edge ", last.row,
                         "; the rows of a feed must come in the order of time"));
      }
      if (values_.time > last.values.time) PATHLIFT_TRY(Finish());
    }
    window_.DropBefore(values_.time - rules_.within());
    window_.Add(row.number, row.bytes, row.from, row.to, values_);
    if (!options_.rules.same_time) PATHLIFT_TRY(Finish());
    return true;
  }

  absl::Status Learn(const Row& row) override { return Read(row).status(); }
  void LearnSenior(std::string_view label) override { seniority_.Meet(label); }
  int lessons() const override { return rules_.lessons(); }

  void PassRows(uint64_t last) override {
    if (waiting_ != window_.end()) last = window_[waiting_].row - 1;
    progress_.rows_done = std::max(progress_.rows_done, last);
  }

  absl::Status Finish() override {
    for (; waiting_ != window_.end(); ++waiting_) {
      if (window_[waiting_].row <= progress_.rows_done) continue;
      PATHLIFT_TRY(Close(waiting_));
      progress_ = {.rows_done = window_[waiting_].row};
    }
    return absl::OkStatus();
  }

  Progress progress() const override { return progress_; }
  uint64_t first_row() const override { return window_.empty() ? 0 : window_[window_.begin()].row; }
  size_t window_bytes() const override { return window_.bytes(); }

 private:
  static constexpr uint64_t kStepsPerTurn = 10'000;
  static constexpr uint64_t kStepsPerComparison = 8;
  static constexpr uint64_t kStepsPerCycle = 100;

  absl::StatusOr<bool> Read(const Row& row) {
    if (row.from.empty() || row.to.empty()) return false;
    return rules_.Read(row.cells, values_);
  }

  // Gives the results of one last edge.
  absl::Status Close(EdgeWindow::Id edge) {
    const EdgeWindow::Entry& entry = window_[edge];
    found_ = 0;
    counts_.clear();
    search_->Resize(window_.vertex_count());
    PATHLIFT_TRY(Search({entry.values.time, entry.from, edge}, entry.to));
    if (!window_.directed() && entry.from != entry.to) {
      PATHLIFT_TRY(Search({entry.values.time, entry.to, edge}, entry.from));
    }
    for (uint32_t length = 1; length < counts_.size(); ++length) {
      if (counts_[length] == 0 || !IsNew()) continue;
      digits_.resize(1);
      const Name name = NameOf(edge, digits_[0]);
      options_.take({length, {&name, 1}, absl::StrCat(counts_[length])});
    }
    return absl::OkStatus();
  }

  absl::Status Search(const EdgeWindow::Link& last, Vertex head) {
    if (window_.OutOf(head).empty()) return absl::OkStatus();
    const Rules& rules = options_.rules;
    const bool spells = !options_.counts || !rules.min_weight.empty() || !rules.max_weight.empty();
    search_->Begin(last, head, last.time - rules_.within());
    while (true) {
      const uint64_t before = search_->steps();
      const pathlift::Progress progress = search_->Next(before + kStepsPerTurn);
      if (interrupt_.After(1 + search_->steps() - before +
                           kStepsPerComparison * lists_.TakeCompared())) {
        return Interrupt::Error();
      }
      if (progress == pathlift::Progress::kDone) return absl::OkStatus();
      if (progress == pathlift::Progress::kPaused) continue;
      if (!spells) Count(search_->edges(), search_->ways());
      for (size_t i = 0; spells && i < search_->ways(); ++i) {
        search_->Spell(i, cycle_);
        TakeCycle();
        if (interrupt_.After(kStepsPerCycle)) return Interrupt::Error();
      }
    }
  }

  void Count(size_t length, uint64_t ways) {
    if (counts_.size() <= length) counts_.resize(length + 1);
    counts_[length] += ways;
  }

  void TakeCycle() {
    const auto length = static_cast<uint32_t>(cycle_.edges.size());
    std::optional<std::string> total = "";
    if (!options_.rules.weight.empty()) {
      weights_.clear();
      for (const EdgeWindow::Id edge : cycle_.edges)
        weights_.push_back(window_[edge].values.weight);
      total = rules_.Total(weights_);
    }
    if (!total) return;
    if (options_.counts) return Count(length, 1);
    if (!IsNew()) return;
    names_.clear();
    digits_.resize(length);
    for (size_t i = 0; i < length; ++i) {
      names_.push_back({2 * uint64_t{cycle_.vertices[i]}, window_.label(cycle_.vertices[i])});
      names_.push_back(NameOf(cycle_.edges[i], digits_[i]));
    }
    options_.take({length, names_, *total});
  }

  // Counts a result. False if it was given before.
  bool IsNew() {
    if (++found_ <= progress_.results) return false;
    progress_.results = found_;
    return true;
  }

  using Digits = std::array<char, std::numeric_limits<uint64_t>::digits10 + 1>;
  Name NameOf(EdgeWindow::Id edge, Digits& digits) const {
    const uint64_t key = 2 * uint64_t{edge} + 1;
    if (!options_.rules.edge_id.empty()) return {key, window_[edge].values.id};
    return {key,
            {digits.data(), std::to_chars(digits.begin(), digits.end(), window_[edge].row).ptr}};
  }

  const Options options_;
  Interrupt& interrupt_;
  RowRules rules_;
  Seniority seniority_;
  EdgeWindow window_{/*directed=*/true};
  WindowLists lists_{window_, rules_, seniority_, options_.rules.same_time};
  std::unique_ptr<BackwardSearch<WindowLists>> search_;
  EdgeWindow::Id waiting_ = 0;  // The first edge whose results are yet to be given.
  Progress progress_;

  uint64_t found_ = 0;            // These two are of one last edge: its results so far,
  std::vector<uint64_t> counts_;  // and its cycles by length.
  RowValues values_;
  Spelling<uint32_t> cycle_;
  std::vector<Decimal> weights_;
  std::vector<Name> names_;
  std::vector<Digits> digits_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Watcher>> Watcher::Make(Options options, Interrupt& interrupt) {
  auto watcher = std::make_unique<WindowWatcher>(std::move(options), interrupt);
  PATHLIFT_TRY(watcher->CheckOptions());
  return watcher;
}

}  // namespace pathlift
