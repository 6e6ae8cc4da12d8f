#ifndef PATHLIFT_SERVER_ENGINE_FEED_WATCHER_H_
#define PATHLIFT_SERVER_ENGINE_FEED_WATCHER_H_

// Finds the cycles of a feed, each when its last edge arrives. A *result* is such a cycle, or the
// number of those of one length that an edge closes. The results and their order follow from the
// rows alone, so a watcher that is given another's window can go on in the middle of a row.

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "server/base/interrupt.h"
#include "server/engine/rules.h"
#include "server/graph/column.h"
#include "server/graph/lengths.h"

namespace pathlift {

class Watcher {
 public:
  // All results of the rows up to `rows_done`, and so many more.
  struct Progress {
    uint64_t rows_done = 0;
    uint64_t results = 0;
  };
  // A label, or an edge's name. Equal keys have equal texts until the next row is added.
  struct Name {
    uint64_t key;
    std::string_view text;
  };
  struct Result {
    uint32_t length;
    std::span<const Name> names;  // Vertices and edges in turn. For a count, the closing edge.
    std::string_view value;       // The count, or any total.
  };
  struct Options {
    Lengths lengths;
    Rules rules;
    bool counts = false;
    Progress given = {};  // These results are left out.
    std::function<void(const Result&)> take = {};
    // Gets each label that must be remembered beyond the window: see seniority.h.
    std::function<void(std::string_view)> take_senior = {};
  };
  struct Row {
    uint64_t number;
    std::string_view from;
    std::string_view to;
    std::span<const std::string_view> cells;
    size_t bytes;
  };

  // INVALID_ARGUMENT says what is wrong with the options. `interrupt` must outlive the watcher.
  static absl::StatusOr<std::unique_ptr<Watcher>> Make(Options options, Interrupt& interrupt);
  virtual ~Watcher() = default;

  // Call it once, before the first row.
  virtual absl::Status Begin(std::span<const ColumnHead> heads, bool directed) = 0;
  // Gives the results that are now known. False if the row lacks an end or fails a test, and so
  // stays outside the window. After INVALID_ARGUMENT, Finish still works.
  virtual absl::StatusOr<bool> Add(const Row& row) = 0;
  // Only learns from a row how its columns are read. lessons() rises if there is anything to learn.
  virtual absl::Status Learn(const Row& row) = 0;
  virtual int lessons() const = 0;
  // For what another watcher has given to `take_senior`, in order.
  virtual void LearnSenior(std::string_view label) = 0;
  // No further row has a number up to this one.
  virtual void PassRows(uint64_t last) = 0;
  // Gives the results that wait for a later time.
  virtual absl::Status Finish() = 0;

  // Includes the result that `take` is being given.
  virtual Progress progress() const = 0;
  // The number of the window's oldest row, or 0; and the bytes of its rows.
  virtual uint64_t first_row() const = 0;
  virtual size_t window_bytes() const = 0;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_FEED_WATCHER_H_
