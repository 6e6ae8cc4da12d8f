#include "server/service/gate/priority.h"

#include <gtest/gtest.h>

#include <chrono>

namespace pathlift {
namespace {

TEST(PriorityTest, OnlyACrowdThatWaitsRests) {
  using std::chrono::milliseconds;
  EXPECT_EQ(RestAfter(milliseconds(5), /*calls=*/7, /*cores=*/2), milliseconds(0));
  EXPECT_EQ(RestAfter(milliseconds(0), 200, 2), milliseconds(0));
  EXPECT_EQ(RestAfter(milliseconds(2), 200, 2), milliseconds(98));
  EXPECT_EQ(RestAfter(milliseconds(900), 200, 2), milliseconds(250));
}

}  // namespace
}  // namespace pathlift
