#include "pathlift/wire/numbers.h"

#include <bit>
#include <cstring>
#include <type_traits>

namespace pathlift::wire {
namespace {

static_assert(std::endian::native == std::endian::little, "numbers are sent as they lie");
static_assert(sizeof(Shape) == 7 * sizeof(uint32_t), "and so are shapes");

// The loops of such a function are compiled twice, and the loader takes the wider vectors if the
// processor has them. It does so before a sanitizer is ready.
#if defined(__x86_64__) && defined(NDEBUG) && !defined(__clang__)
#define PATHLIFT_VECTORIZED [[gnu::flatten, gnu::target_clones("avx2", "default")]]
#else
#define PATHLIFT_VECTORIZED
#endif

template <typename Number>
Number Load(const char* bytes, size_t index) {
  Number number;
  std::memcpy(&number, bytes + index * sizeof(Number), sizeof(Number));
  return number;
}

template <typename From, typename To>
void Convert(const char* __restrict from, size_t count, char* __restrict to) {
  for (size_t i = 0; i < count; ++i) {
    // NOLINTNEXTLINE(bugprone-signed-char-misuse): a narrow part has a sign.
    const auto number = static_cast<To>(Load<From>(from, i));
    std::memcpy(to + i * sizeof(To), &number, sizeof(To));
  }
}

// Calls `use` with a number of this width, which has a sign if Number has.
template <typename Number, typename Use>
void WithWidth(uint32_t width, Use use) {
  constexpr bool kSigned = std::is_signed_v<Number>;
  if (width == 1) return use(std::conditional_t<kSigned, int8_t, uint8_t>());
  if (width == 2) return use(std::conditional_t<kSigned, int16_t, uint16_t>());
  if (width == 4) return use(std::conditional_t<kSigned, int32_t, uint32_t>());
  use(Number());
}

// An Item consists of Numbers.
template <typename Number, typename Item>
void Narrow(std::span<const Item> items, uint32_t width, std::string& bytes) {
  const size_t count = items.size_bytes() / sizeof(Number);
  bytes.resize(count * width);
  WithWidth<Number>(width, [&]<typename To>(To) {
    Convert<Number, To>(reinterpret_cast<const char*>(items.data()), count, bytes.data());
  });
}

template <typename Number, typename Item>
bool Widen(std::string_view bytes, uint32_t width, std::vector<Item>& items) {
  if (!std::has_single_bit(width) || width > sizeof(Number)) return false;
  const size_t item_bytes = sizeof(Item) * width / sizeof(Number);
  if (bytes.size() % item_bytes != 0) return false;
  items.resize(bytes.size() / item_bytes);
  WithWidth<Number>(width, [&]<typename From>(From) {
    Convert<From, Number>(bytes.data(), bytes.size() / width,
                          reinterpret_cast<char*>(items.data()));
  });
  return true;
}

}  // namespace

uint32_t WidthBelow(uint64_t end) {
  if (end <= 1U << 8) return 1;
  return end <= 1U << 16 ? 2 : 4;
}

PATHLIFT_VECTORIZED void Pack(Slots slots, uint32_t width, std::string& bytes) {
  Narrow<Slot>(slots, width, bytes);
}

PATHLIFT_VECTORIZED uint32_t Pack(std::span<const Shape> shapes, std::string& bytes) {
  uint32_t bits = 0;
  for (size_t i = 0; i < shapes.size_bytes() / sizeof(uint32_t); ++i) {
    bits |= Load<uint32_t>(reinterpret_cast<const char*>(shapes.data()), i);
  }
  const uint32_t width = WidthBelow(uint64_t{bits} + 1);
  Narrow<uint32_t>(shapes, width, bytes);
  return width;
}

PATHLIFT_VECTORIZED uint32_t Pack(std::span<const int64_t> parts, std::string& bytes) {
  // A number needs the bits up to the highest that differs from the one below it.
  uint64_t changes = 1;
  for (const int64_t part : parts) {
    changes |= static_cast<uint64_t>(part) ^ static_cast<uint64_t>(part) << 1;
  }
  const uint32_t width = std::bit_ceil(static_cast<uint32_t>(std::bit_width(changes) + 7) / 8);
  Narrow<int64_t>(parts, width, bytes);
  return width;
}

PATHLIFT_VECTORIZED bool Unpack(std::string_view bytes, uint32_t width, std::vector<Slot>& slots) {
  return Widen<Slot>(bytes, width, slots);
}

PATHLIFT_VECTORIZED bool Unpack(std::string_view bytes, uint32_t width,
                                std::vector<Shape>& shapes) {
  return Widen<uint32_t>(bytes, width, shapes);
}

PATHLIFT_VECTORIZED bool Unpack(std::string_view bytes, uint32_t width,
                                std::vector<int64_t>& parts) {
  return Widen<int64_t>(bytes, width, parts);
}

}  // namespace pathlift::wire
