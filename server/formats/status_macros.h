#ifndef PATHLIFT_SERVER_FORMATS_STATUS_MACROS_H_
#define PATHLIFT_SERVER_FORMATS_STATUS_MACROS_H_

#include <utility>

#include "absl/status/status.h"

#define PATHLIFT_RETURN_IF_ERROR(expression)                                \
  do {                                                                      \
    if (absl::Status failure = (expression); !failure.ok()) return failure; \
  } while (false)

// PATHLIFT_ASSIGN_OR_RETURN(const int n, ReturnsStatusOr()); is several statements.
#define PATHLIFT_ASSIGN_OR_RETURN(target, expression) \
  PATHLIFT_ASSIGN_VIA(PATHLIFT_JOIN(result_, __LINE__), target, expression)

#define PATHLIFT_ASSIGN_VIA(result, target, expression) \
  auto result = (expression);                           \
  if (!result.ok()) return result.status();             \
  target = *std::move(result)
#define PATHLIFT_JOIN(a, b) PATHLIFT_JOIN_EXPANDED(a, b)
#define PATHLIFT_JOIN_EXPANDED(a, b) a##b

#endif  // PATHLIFT_SERVER_FORMATS_STATUS_MACROS_H_
