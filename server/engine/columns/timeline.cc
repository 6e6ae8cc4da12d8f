#include "server/engine/columns/timeline.h"

#include <algorithm>
#include <string>
#include <utility>

#include "server/base/in_steps.h"
#include "server/base/sorted.h"

namespace pathlift {

absl::StatusOr<std::shared_ptr<const Timeline>> Timeline::Of(const BoundRules& bound,
                                                             const Memo& memo,
                                                             Interrupt& interrupt) {
  return memo.Get<Timeline>("timeline/" + KeyFor(bound.rules), [&]() -> absl::StatusOr<Timeline> {
    const ValueColumn& column = bound.times->column;
    const std::vector<Decimal>& cells = column.values->cells.by_code;
    std::vector<std::pair<Int128, CellCode>> sorted(cells.size());
    ForEachInSteps(cells.size(), interrupt, [&](CellCode code) {
      sorted[code] = {InUnits(cells[code], bound.times->unit), code};
    });
    if (!SortInSteps(sorted, interrupt)) return Interrupt::Error();

    Timeline timeline;
    std::vector<Moment> by_code(cells.size());
    for (const auto& [time, code] : sorted) {
      if (timeline.times_.empty() || timeline.times_.back() != time)
        timeline.times_.push_back(time);
      by_code[code] = timeline.size() - 1;
    }
    const std::vector<CellCode>& codes = column.column->codes;
    timeline.by_row_.resize(codes.size());
    const auto rank = [&](EdgeRow row) { timeline.by_row_[row] = by_code[codes[row]]; };
    if (!ForEachInSteps(codes.size(), interrupt, rank)) return Interrupt::Error();
    return timeline;
  });
}

std::string Timeline::KeyFor(const Rules& rules) {
  Rules reading;
  reading.time = rules.time;
  reading.date_order = rules.date_order;
  reading.time_unit = rules.time_unit;
  return KeyOf(reading);
}

Moment Timeline::FirstFrom(Int128 time) const {
  return CountWhile(times_.data(), times_.size(), [=](Int128 own) { return own < time; });
}

std::vector<Moment> Timeline::Deadlines(Int128 span) const {
  if (times_.empty() || span >= times_.back() - times_.front()) return {};
  std::vector<Moment> deadlines(size());
  for (Moment moment = 0, last = 0; moment < size(); ++moment) {
    while (last + 1 < size() && times_[last + 1] - times_[moment] <= span) ++last;
    deadlines[moment] = last;
  }
  return deadlines;
}

}  // namespace pathlift
