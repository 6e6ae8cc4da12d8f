#ifndef PATHLIFT_SERVER_ENGINE_ESTIMATE_ESTIMATE_H_
#define PATHLIFT_SERVER_ENGINE_ESTIMATE_ESTIMATE_H_

// Estimates of a count, for what nothing can count exactly. An estimate is the mean of many random
// trials, each of which is right on average. Their number is fixed by a pilot run before the first
// of them, since stopping by what they show would bias the mean.

#include <gmpxx.h>

#include <cstdint>
#include <optional>
#include <string>

#include "server/engine/estimate/magnitude.h"
#include "server/graph/decimal.h"

namespace pathlift {

struct EstimateOptions {
  uint64_t seed = 0;
  uint64_t steps = 200'000'000;  // Roughly. Four times as many make the interval half as wide.
};

struct CountEstimate {
  // The least chance that an interval holds the count.
  static constexpr double kConfidence = 0.95;

  struct Interval {
    mpz_class low;
    mpz_class high;
  };

  mpz_class value;
  std::optional<Interval> interval;  // None if the trials cannot support one.
  std::string basis;                 // One sentence on what it rests on.
};

// From trials that each hit with the chance count / `space`. The interval needs no assumption.
CountEstimate EstimateFromHits(uint64_t hits, uint64_t trials, const mpq_class& space);

// Trials whose values are not bounded. Their interval rests on the spread that they show.
class TrialSums {
 public:
  void Add(Magnitude value);
  CountEstimate Estimate() const;

 private:
  uint64_t trials_ = 0;
  Magnitude sum_;
  Magnitude squares_;
  Magnitude largest_square_;
};

// In six digits, as 123456 or 1.23456e+78.
std::string SpellRounded(const mpz_class& number, Rounding rounding);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_ESTIMATE_ESTIMATE_H_
