#ifndef PATHLIFT_CLIENT_CLI_FIELDS_H_
#define PATHLIFT_CLIENT_CLI_FIELDS_H_

// Tables of spelled labels, and copies of them that move whole chunks and run over their end.

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string_view>

namespace pathlift::cli {

inline constexpr size_t kChunk = 32;
inline constexpr size_t kSpare = 2 * kChunk;      // No copy runs further over its end.
inline constexpr size_t kChunkBytes = 128 << 10;  // Text is handed on while it is in the cache.
// Of a place. A label has up to 1 MiB, and a byte is spelled in up to 6.
inline constexpr int kSizeBits = 24;
inline constexpr uint64_t kSizeMask = (1 << kSizeBits) - 1;

// Copies `size` bytes and up to a chunk of what follows.
inline char* CopyChunks(const char* from, size_t size, char* to) {
  size_t done = 0;
  do {
    std::memcpy(to + done, from + done, kChunk);
    done += kChunk;
  } while (done < size);
  return to + size;
}

// Two tables of fields. Get fetches one with its separator; Put copies it, and returns its end.
// The loops below get fields before they put earlier ones, since some processors let no load pass a
// store whose address is still unknown.
struct AnyFields {
  using Field = std::string_view;

  Field Get(size_t v) const { return {text + (places[v] >> kSizeBits), places[v] & kSizeMask}; }
  const void* Address(size_t v) const { return places + v; }
  static char* Put(Field field, char* to) { return CopyChunks(field.data(), field.size(), to); }

  const char* text;
  const uint64_t* places;
};

// A table in which each field has kSize bytes. The last is the size of the field.
template <size_t kSize>
struct ShortFields {
  using Field = std::array<uint64_t, kSize / sizeof(uint64_t)>;

  Field Get(size_t v) const {
    Field field;
    std::memcpy(field.data(), table + v * kSize, kSize);
    return field;
  }
  const void* Address(size_t v) const { return table + v * kSize; }
  static char* Put(Field field, char* to) {
    std::memcpy(to, field.data(), kSize);
    return to + (field.back() >> 56);
  }

  const char* table;
};

template <typename Fields, typename Array>
char* PutAll(Fields fields, Array vertices, size_t count, char* to) {
  for (; count >= 4; count -= 4, vertices = vertices + 4) {
    const auto first = fields.Get(vertices[0]);
    const auto second = fields.Get(vertices[1]);
    const auto third = fields.Get(vertices[2]);
    const auto fourth = fields.Get(vertices[3]);
    to = Fields::Put(fourth, Fields::Put(third, Fields::Put(second, Fields::Put(first, to))));
  }
  for (size_t i = 0; i < count; ++i) to = Fields::Put(fields.Get(vertices[i]), to);
  return to;
}

}  // namespace pathlift::cli

#endif  // PATHLIFT_CLIENT_CLI_FIELDS_H_
