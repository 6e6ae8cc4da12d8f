#ifndef PATHLIFT_SERVER_STORE_PIECES_H_
#define PATHLIFT_SERVER_STORE_PIECES_H_

// Writes and reads numbers and lists in a stream of bytes that is cut into pieces anywhere.

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstring>
#include <functional>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "server/base/interrupt.h"

namespace pathlift {

static_assert(std::endian::native == std::endian::little, "numbers are copied as they lie");

// Hands what is added to `sink`, in pieces of one size. The first failure ends it.
class PieceWriter {
 public:
  PieceWriter(size_t piece_bytes, const std::function<absl::Status(std::string_view)>& sink,
              Interrupt& interrupt)
      : piece_bytes_(piece_bytes), sink_(sink), interrupt_(interrupt) {}

  void AddNumber(uint32_t number) { Add({reinterpret_cast<const char*>(&number), sizeof(number)}); }

  // The number of items, and then the items.
  template <typename Items>
  void AddList(const Items& items) {
    AddNumber(static_cast<uint32_t>(items.size()));
    Add({reinterpret_cast<const char*>(items.data()), items.size() * sizeof(*items.data())});
  }

  void Flush() {
    if (status_.ok())
      status_ = interrupt_.After(piece_.size()) ? Interrupt::Error() : sink_(piece_);
    piece_.clear();
  }

  const absl::Status& status() const { return status_; }

 private:
  void Add(std::string_view bytes) {
    while (!bytes.empty() && status_.ok()) {
      if (piece_.size() == piece_bytes_) Flush();
      const size_t size = std::min(bytes.size(), piece_bytes_ - piece_.size());
      piece_.append(bytes.data(), size);
      bytes.remove_prefix(size);
    }
  }

  const size_t piece_bytes_;
  const std::function<absl::Status(std::string_view)>& sink_;
  Interrupt& interrupt_;
  std::string piece_;
  absl::Status status_;
};

// Its methods return false at the end, and after a failure.
class PieceReader {
 public:
  explicit PieceReader(const std::function<absl::StatusOr<std::string>()>& source)
      : source_(source) {}

  bool ReadNumber(uint32_t& number) {
    if (rest_.size() < sizeof(number))
      return Read(reinterpret_cast<char*>(&number), sizeof(number));
    std::memcpy(&number, rest_.data(), sizeof(number));
    rest_.remove_prefix(sizeof(number));
    return true;
  }

  // What AddList wrote. It takes its bytes from `budget`, and fails rather than exceed that.
  template <typename Items>
  bool ReadList(Items& items, uint64_t& budget) {
    uint32_t count = 0;
    if (!ReadNumber(count)) return false;
    const uint64_t bytes = uint64_t{count} * sizeof(*items.data());
    if (bytes > budget) return false;
    budget -= bytes;
    items.resize(count);
    return Read(reinterpret_cast<char*>(items.data()), bytes);
  }

  bool Read(char* target, size_t size) {
    while (size > 0) {
      if (!HasMore()) return false;
      const size_t copied = rest_.copy(target, size);
      rest_.remove_prefix(copied);
      target += copied;
      size -= copied;
    }
    return true;
  }

  bool HasMore() {
    if (rest_.empty() && piece_.ok()) {
      piece_ = source_();
      if (piece_.ok()) rest_ = *piece_;
    }
    return !rest_.empty();
  }

  const absl::Status& status() const { return piece_.status(); }

 private:
  const std::function<absl::StatusOr<std::string>()>& source_;
  absl::StatusOr<std::string> piece_ = std::string();
  std::string_view rest_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_STORE_PIECES_H_
