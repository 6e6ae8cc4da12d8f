#ifndef PATHLIFT_SERVER_STORE_CHUNKS_H_
#define PATHLIFT_SERVER_STORE_CHUNKS_H_

// Writes and reads numbers and lists in a stream of bytes that is cut into chunks anywhere.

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

// Hands what is added to `sink`, in chunks of one size. The first failure ends it.
class ChunkWriter {
 public:
  ChunkWriter(size_t chunk_bytes, const std::function<absl::Status(std::string_view)>& sink,
              Interrupt& interrupt)
      : chunk_bytes_(chunk_bytes), sink_(sink), interrupt_(interrupt) {}

  void AddNumber(uint32_t number) { Add({reinterpret_cast<const char*>(&number), sizeof(number)}); }

  // The number of items, and then the items.
  template <typename Items>
  void AddList(const Items& items) {
    AddNumber(static_cast<uint32_t>(items.size()));
    Add({reinterpret_cast<const char*>(items.data()), items.size() * sizeof(*items.data())});
  }

  void Flush() {
    if (status_.ok())
      status_ = interrupt_.After(chunk_.size()) ? Interrupt::Error() : sink_(chunk_);
    chunk_.clear();
  }

  const absl::Status& status() const { return status_; }

 private:
  void Add(std::string_view bytes) {
    while (!bytes.empty() && status_.ok()) {
      if (chunk_.size() == chunk_bytes_) Flush();
      const size_t size = std::min(bytes.size(), chunk_bytes_ - chunk_.size());
      chunk_.append(bytes.data(), size);
      bytes.remove_prefix(size);
    }
  }

  const size_t chunk_bytes_;
  const std::function<absl::Status(std::string_view)>& sink_;
  Interrupt& interrupt_;
  std::string chunk_;
  absl::Status status_;
};

// Its methods return false at the end, and after a failure.
class ChunkReader {
 public:
  explicit ChunkReader(const std::function<absl::StatusOr<std::string>()>& source)
      : source_(source) {}

  bool ReadNumber(uint32_t& number) {
    if (rest_.size() < sizeof(number))
      return Read(reinterpret_cast<char*>(&number), sizeof(number));
    std::memcpy(&number, rest_.data(), sizeof(number));
    rest_.remove_prefix(sizeof(number));
    return true;
  }

  // What AddList wrote. It takes its bytes from `allowance`, and fails rather than exceed that.
  template <typename Items>
  bool ReadList(Items& items, uint64_t& allowance) {
    uint32_t count = 0;
    if (!ReadNumber(count)) return false;
    const uint64_t bytes = uint64_t{count} * sizeof(*items.data());
    if (bytes > allowance) return false;
    allowance -= bytes;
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
    if (rest_.empty() && chunk_.ok()) {
      chunk_ = source_();
      if (chunk_.ok()) rest_ = *chunk_;
    }
    return !rest_.empty();
  }

  const absl::Status& status() const { return chunk_.status(); }

 private:
  const std::function<absl::StatusOr<std::string>()>& source_;
  absl::StatusOr<std::string> chunk_ = std::string();
  std::string_view rest_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_STORE_CHUNKS_H_
