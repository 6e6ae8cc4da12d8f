#include "transport/access.h"

#include <gtest/gtest.h>

namespace pathlift::access {
namespace {

TEST(AccessTest, KnowsLoopback) {
  for (const char* address :
       {"127.0.0.1:0", "127.9.8.7:65535", "localhost:7461", "[::1]:7461", "unix:/run/p"}) {
    EXPECT_TRUE(IsLoopback(address)) << address;
  }
}

TEST(AccessTest, TakesNothingElseForLoopback) {
  for (const char* address :
       {"0.0.0.0:7461", "[::]:7461", ":7461", "192.0.2.1:7461", "128.0.0.1:1", "127.example.org:1",
        "127.0.0.1.example.org:1", "localhost.example.org:1", "127.0.0.1:1,192.0.2.1:1",
        "dns://192.0.2.1/localhost:1", "127.0.0.1", "127.0.0.1:65536", ""}) {
    EXPECT_FALSE(IsLoopback(address)) << address;
  }
}

}  // namespace
}  // namespace pathlift::access
