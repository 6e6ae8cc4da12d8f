#ifndef PATHLIFT_SERVER_GRAPH_COLUMN_H_
#define PATHLIFT_SERVER_GRAPH_COLUMN_H_

// A column gives each edge, or each vertex, a text: its cell. Equal cells share a number, their
// code, so a cell takes 4 bytes, and a text is stored, parsed and tested once.
//
//   cells   rdp  ssh  rdp  ""  ssh        codes  0 1 0 2 1        texts  rdp  ssh  ""

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "server/base/interrupt.h"
#include "server/graph/label_index.h"
#include "server/graph/labels.h"

namespace pathlift {

using CellCode = uint32_t;

// What an upload may keep, so that the list of its columns fits into a message.
inline constexpr size_t kMostColumns = 1000;
inline constexpr size_t kMostColumnNameBytes = 1000;

// All that there is to know about a column but its cells. It has a name, a number, or both.
struct ColumnHead {
  std::string name = {};
  uint32_t number = 0;  // Its place in a table, from 1. 0 if it comes from no table.
  bool of_vertices = false;
  bool decimal_comma = false;  // 1,5 is one and a half, as in a table with semicolons.

  // The name, or else the number.
  std::string Title() const { return name.empty() ? std::to_string(number) : name; }
  bool operator==(const ColumnHead&) const = default;
};

// Where cells stood, for messages. It is no part of a graph's id, and is not stored.
struct CellOrigin {
  std::string file;
  std::vector<uint32_t> lines;  // By row or by vertex. 0 or absent if unknown.

  bool operator==(const CellOrigin&) const = default;
};

struct Column {
  ColumnHead head;
  std::vector<CellCode> codes = {};  // By row, or by vertex.
  Labels texts = {};                 // By code: distinct, in order of first use, and all in use.
  std::shared_ptr<const CellOrigin> origin = nullptr;

  std::string_view operator[](size_t index) const { return texts[codes[index]]; }
};

// The place in `heads` of the column that `wanted` means: the one of that name, or else of that
// number, or else of that name but for case. INVALID_ARGUMENT if two have the name. NOT_FOUND, with
// the list of columns as its whole message, if none fits.
absl::StatusOr<size_t> MatchColumn(std::span<const ColumnHead> heads, std::string_view wanted);

// Takes cells in any order.
class ColumnBuilder {
 public:
  // Once the interrupt has stopped, the result means nothing. `direct_limit` is as for a
  // LabelIndex.
  ColumnBuilder(ColumnHead head, Interrupt& interrupt, size_t direct_limit = 1 << 16)
      : head_(std::move(head)), index_(direct_limit, interrupt) {}

  const ColumnHead& head() const { return head_; }
  // The cells that have been set all lie below this.
  size_t size() const { return codes_.size(); }

  // A later cell replaces an earlier one.
  void Set(size_t index, std::string_view text);
  // The same for each index and text in turn, but faster.
  void SetAll(std::span<const uint32_t> indices, std::span<const std::string_view> texts);
  // What the cells that are never set hold. At first that is the empty text.
  void SetDefault(std::string_view text) { default_ = text; }

  // A column of `count` cells. Any that were set beyond those are dropped.
  Column Build(size_t count) &&;

 private:
  static constexpr CellCode kUnset = kNoVertex;

  void SetCode(size_t index, CellCode code);

  ColumnHead head_;
  LabelIndex index_;
  std::vector<CellCode> codes_;
  std::string default_;
  bool in_order_ = true;  // Each cell was set once, right after the one before it.
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_GRAPH_COLUMN_H_
