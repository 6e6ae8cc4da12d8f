#ifndef PATHLIFT_CLIENT_CLI_BLOCK_LINES_H_
#define PATHLIFT_CLIENT_CLI_BLOCK_LINES_H_

// Writes the lines of blocks (pathlift/wire/blocks.h), at close to the speed of copying them. Only
// what the lines of a block share is put together field by field. Each line then takes two copies,
// which move whole chunks and run over their end, and the digits of its total.
//
//   one list    A _ B        A x B A y B A z B: each tuple, and after it the *glue* B A
//   two lists   A _ B _ C    one of the *halves* A p B, A q B, and one of x C, y C, z C

#include <array>
#include <cstddef>
#include <cstring>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "client/cli/fields.h"
#include "client/cli/spelling.h"
#include "pathlift/client/rules.h"
#include "pathlift/wire/blocks.h"

namespace pathlift::cli {

// A short text that is copied in one move.
class Punctuation {
 public:
  static constexpr size_t kLongest = 16;

  Punctuation() = default;
  explicit Punctuation(std::string_view text) : size_(text.copy(text_.data(), kLongest)) {}

  std::string_view text() const { return {text_.data(), size_}; }
  char* Put(char* to) const {
    std::memcpy(to, text_.data(), kLongest);
    return to + size_;
  }

 private:
  std::array<char, kLongest> text_ = {};
  size_t size_ = 0;
};

// What a line has besides its total and its fields. The last two replace the separator before them.
//
//   62  s  e1  m  e3  t        {"weight":62,"vertices":["s","m","t"],"edges":["e1","e3"]}
//   62  7  s  t                {"weight":62,"totals":{"toll":7},"vertices":["s","t"]}
struct LineStyle {
  LineStyle(OutputFormat format, const client::Rules& rules, bool with_edges);

  // Appends all that comes before `open`, from a solution's Details::total.
  void AppendTotal(std::string_view total, std::string& text) const;
  bool sets_edges_apart() const { return !before_edges.text().empty(); }

  char separator;
  Punctuation before_total;                 // If the weight's is the only one.
  std::vector<std::string> before_numbers;  // One for each number in a Details::total.
  Punctuation open;
  Punctuation before_edges;  // Empty if the edges stand between the vertices.
  Punctuation close;
};

// The fields of vertices and edges, by their numbers in slots.
struct FieldTable {
  AnyFields any;
  size_t longest;            // In bytes.
  const char* short_fields;  // For ShortFields of the next size, unless that is 0.
  size_t short_size;
  bool is_large;  // For the cache.
};

struct TextSink {
  std::function<void(std::string_view)> write;
  // While this says that `write` would have to wait, a few MiB of text are spelled ahead.
  std::function<bool()> is_busy = [] { return false; };
};

// Hands the text to `sink`, as whole lines in chunks that fit the cache. Requires that `table` has
// a field for every slot. Reuse `buffer`, and it stops allocating.
void WriteBlocks(const wire::Blocks& blocks, const LineStyle& style, const FieldTable& table,
                 std::vector<char>& buffer, const TextSink& sink);

}  // namespace pathlift::cli

#endif  // PATHLIFT_CLIENT_CLI_BLOCK_LINES_H_
