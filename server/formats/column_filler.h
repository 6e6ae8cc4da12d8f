#ifndef PATHLIFT_SERVER_FORMATS_COLUMN_FILLER_H_
#define PATHLIFT_SERVER_FORMATS_COLUMN_FILLER_H_

// Builds columns on the other cores, while a reader goes on through its file. To give a cell its
// code takes a look-up in a large table, which costs more than reading the cell. So cells are only
// noted at first. Once there are enough, other threads look them up, each in whole columns.
//
//   reader   | batch 1 | batch 2 | batch 3 |
//   others             | batch 1 | batch 2 | batch 3 |

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <future>
#include <memory>
#include <memory_resource>
#include <span>
#include <string_view>
#include <vector>

#include "server/base/interrupt.h"
#include "server/graph/column.h"

namespace pathlift::formats {

// For one thread. Once the interrupt has stopped, the results mean nothing.
class ColumnFiller {
 public:
  explicit ColumnFiller(Interrupt& interrupt) : interrupt_(interrupt) {}
  ~ColumnFiller() { stopped_ = true; }

  // Columns count from 0. `direct_limit` is as for a LabelIndex.
  size_t Add(const ColumnHead& head, size_t direct_limit);

  // As those of a ColumnBuilder. A text that is only lent must last until the next Finish.
  void Set(size_t column, uint32_t index, std::string_view text) {
    char* const copy = static_cast<char*>(waiting_copies_->allocate(text.size() + 1, 1));
    Lend(column, index, {copy, std::ranges::copy(text, copy).out});
  }
  void Lend(size_t column, uint32_t index, std::string_view text) {
    Cells& cells = lanes_[column].waiting;
    cells.indices.push_back(index);
    cells.texts.push_back(text);
    waiting_bytes_ += text.size() + kBytesPerCell;
    if (waiting_bytes_ >= kBytesPerBatch) HandOver();
  }
  // For the indices from `first` on.
  void LendRun(size_t column, uint32_t first, std::span<const std::string_view> texts);
  // Lends all cells of `whole`, before any other. Start begins on them.
  void LendAll(size_t column, const Column& whole) { lanes_[column].waiting.whole = &whole; }
  void Start() { HandOver(); }
  void SetDefault(size_t column, std::string_view text) { lanes_[column].cells.SetDefault(text); }
  // Gives all cells so far their codes.
  void Finish();
  // Forgets the cells that have none yet, and all that is lent with them. Its columns mean nothing
  // then.
  void Abandon() noexcept;
  // Requires that.
  Column Build(size_t column, size_t count);

 private:
  static constexpr size_t kBytesPerCell = 20;
  static constexpr size_t kBytesPerBatch = 1 << 20;

  using Copies = std::pmr::monotonic_buffer_resource;

  struct Cells {
    const Column* whole = nullptr;
    std::vector<uint32_t> indices;
    std::vector<std::string_view> texts;
  };
  // The gaps keep what different threads write out of one line of the cache.
  struct Lane {
    Lane(const ColumnHead& head, size_t direct_limit, const std::atomic<bool>& stopped)
        : interrupt([&stopped] { return stopped.load(); }), cells(head, interrupt, direct_limit) {}
    void Fill();

    alignas(64) Cells waiting;
    alignas(64) Cells handed;
    Interrupt interrupt;
    ColumnBuilder cells;
  };

  void HandOver();
  void Wait();

  Interrupt& interrupt_;
  std::atomic<bool> stopped_ = false;
  std::deque<Lane> lanes_;
  size_t waiting_bytes_ = 0;
  std::unique_ptr<Copies> waiting_copies_ = std::make_unique<Copies>();
  std::unique_ptr<Copies> handed_copies_ = std::make_unique<Copies>();
  std::vector<std::future<void>> jobs_;  // Last, so that they end before the lanes go.
};

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_COLUMN_FILLER_H_
