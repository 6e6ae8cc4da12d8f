#ifndef PATHLIFT_SERVER_BASE_STATUS_MACROS_H_
#define PATHLIFT_SERVER_BASE_STATUS_MACROS_H_

#include <utility>

#include "absl/status/status.h"

// Returns the status if it is an error.
#define PATHLIFT_TRY(expression)                                      \
  do {                                                                \
    if (absl::Status tried = (expression); !tried.ok()) return tried; \
  } while (false)

// PATHLIFT_LET(const int n, ReturnsStatusOr()); takes the value, or returns the error. It is
// several statements.
#define PATHLIFT_LET(target, expression) \
  PATHLIFT_LET_VIA(PATHLIFT_JOIN(result_, __LINE__), target, expression)

#define PATHLIFT_LET_VIA(result, target, expression) \
  auto result = (expression);                        \
  if (!result.ok()) return result.status();          \
  target = *std::move(result)
#define PATHLIFT_JOIN(a, b) PATHLIFT_JOIN_EXPANDED(a, b)
#define PATHLIFT_JOIN_EXPANDED(a, b) a##b

#endif  // PATHLIFT_SERVER_BASE_STATUS_MACROS_H_
