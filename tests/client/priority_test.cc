#include "server/service/gate/priority.h"

#include <gtest/gtest.h>

#include <chrono>

namespace pathlift {
namespace {

TEST(PriorityTest, OnlyACrowdThatWaitsRests) {
  using std::chrono::milliseconds;
  const milliseconds long_run(5000);
  EXPECT_EQ(RestAfter(milliseconds(5), long_run, /*calls=*/7, /*cores=*/2), milliseconds(0));
  EXPECT_EQ(RestAfter(milliseconds(0), long_run, 200, 2), milliseconds(0));
  EXPECT_EQ(RestAfter(milliseconds(2), long_run, 200, 2), milliseconds(98));
  EXPECT_EQ(RestAfter(milliseconds(900), long_run, 200, 2), milliseconds(2000));
}

TEST(PriorityTest, ACallThatHasRunLittleRestsLittle) {
  using std::chrono::milliseconds;
  EXPECT_EQ(RestAfter(milliseconds(900), milliseconds(9), 200, 2), milliseconds(0));
  EXPECT_EQ(RestAfter(milliseconds(900), milliseconds(11), 200, 2), milliseconds(49));
}

}  // namespace
}  // namespace pathlift
