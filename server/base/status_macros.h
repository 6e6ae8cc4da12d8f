#ifndef PATHLIFT_SERVER_BASE_STATUS_MACROS_H_
#define PATHLIFT_SERVER_BASE_STATUS_MACROS_H_

#include <utility>

// Returns the status if it is an error.
#define PATHLIFT_TRY(expression)                                      \
  do {                                                                \
    if (absl::Status tried = (expression); !tried.ok()) return tried; \
  } while (false)

// Declares `name` with the value of an absl::StatusOr, or returns its error.
#define PATHLIFT_LET(name, expression)            \
  auto name##_or = (expression);                  \
  if (!name##_or.ok()) return name##_or.status(); \
  auto name = *std::move(name##_or)

#endif  // PATHLIFT_SERVER_BASE_STATUS_MACROS_H_
