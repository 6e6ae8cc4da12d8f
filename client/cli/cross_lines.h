#ifndef PATHLIFT_CLIENT_CLI_CROSS_LINES_H_
#define PATHLIFT_CLIENT_CLI_CROSS_LINES_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <string_view>
#include <vector>

#include "client/cli/fields.h"
#include "pathlift/client/path_batch.h"

namespace pathlift::cli {

// Writes the lines of crosses (path_batch.h). Each line is two halves, one with its outer value and
// one with its inner. So n + m halves are put together, and each of n m lines takes two copies.
//
//   A _ B _ C      outer halves:  A p B,  A q B      inner halves:  x C,  y C,  z C
class CrossLines {
 public:
  using Sink = std::function<void(std::string_view)>;

  // Longer lines would make the halves of one cross too large to hold.
  static constexpr size_t kLongestLine = 1024;

  // The two sizes are bounds, in bytes.
  CrossLines(bool bracketed, size_t longest_field, size_t longest_line, std::vector<char>& buffer,
             const Sink& sink);

  template <typename Fields, typename Array>
  void Add(Fields fields, client::Cross cross, Array pattern, Array outer, Array inner) {
    const bool is_run = cross.outer_count == 0;
    const bool outer_first = is_run || cross.outer_hole < cross.inner_hole;
    const size_t first = outer_first && !is_run ? cross.outer_hole : cross.inner_hole;
    const size_t second = outer_first ? cross.inner_hole : cross.outer_hole;
    char* end = constant_.data();
    const auto spell = [&](size_t from, size_t to) {
      char* const start = end;
      end = PutAll(fields, pattern + from, to - from, end);
      return std::string_view(start, end);
    };
    *end = '[';
    end += bracketed_ ? 1 : 0;
    const std::string_view before(constant_.data(), spell(0, first).end());
    const std::string_view between = spell(first + 1, std::max(second, first + 1));
    const std::string_view after = spell(second + 1, cross.length);
    if (is_run) {
      outer_.Reset(1, before.size());
      CopyBlocks(before.data(), before.size(), outer_.text.data());
      outer_.entries[0] = {kNoValue, static_cast<uint32_t>(before.size())};
    } else {
      Fill(outer_, fields, outer, cross.outer_count, outer_first ? before : between,
           outer_first ? between : after, !outer_first);
    }
    Fill(inner_, fields, inner, cross.inner_count, outer_first ? before.substr(0, 0) : before,
         outer_first ? after : after.substr(0, 0), outer_first);
    Multiply(outer_first);
  }

  // Hands over what is left.
  void Flush();

  struct Entry {
    client::Vertex value;
    uint32_t size;
  };

  // Each half has `stride` bytes of the text.
  struct Halves {
    void Reset(size_t new_count, size_t longest) {
      count = new_count;
      stride = longest;
      if (text.size() < count * stride + kSpare) text.resize(2 * count * stride + kSpare);
      if (entries.size() < count) entries.resize(2 * count);
    }

    size_t count = 0;
    size_t stride = 0;
    std::vector<char> text;
    std::vector<Entry> entries;
  };

 private:
  static constexpr client::Vertex kNoValue = UINT32_MAX;

  template <typename Fields, typename Array>
  void Fill(Halves& halves, Fields fields, Array values, size_t count, std::string_view left,
            std::string_view right, bool ends_line) const {
    const bool bracket = ends_line && bracketed_;
    halves.Reset(count, left.size() + longest_field_ + right.size() + (bracket ? 1 : 0));
    const size_t stride = halves.stride;
    Entry* const entries = halves.entries.data();
    char* half = halves.text.data();
    for (size_t i = 0; i < count; ++i, half += stride) {
      const client::Vertex value = values[i];
      const auto field = fields.Get(value);
      char* end = left.empty() ? half : CopyBlocks(left.data(), left.size(), half);
      end = Fields::Put(field, end);
      if (!right.empty()) end = CopyBlocks(right.data(), right.size(), end);
      if (bracket) (end++)[-1] = ']';
      if (ends_line) end[-1] = '\n';
      entries[i] = {value, static_cast<uint32_t>(end - half)};
    }
  }

  void Multiply(bool outer_first);

  const bool bracketed_;
  const size_t longest_field_;
  std::vector<char>& buffer_;
  const Sink& sink_;
  size_t used_ = 0;
  std::vector<char> constant_;  // What the lines of the present cross share.
  Halves outer_;
  Halves inner_;
};

}  // namespace pathlift::cli

#endif  // PATHLIFT_CLIENT_CLI_CROSS_LINES_H_
