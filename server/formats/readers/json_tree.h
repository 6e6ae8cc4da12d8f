// A JSON text, or several in a row, held flat: 24 bytes for each value, beside its text. A general
// tree takes several times that.

#ifndef PATHLIFT_SERVER_FORMATS_READERS_JSON_TREE_H_
#define PATHLIFT_SERVER_FORMATS_READERS_JSON_TREE_H_

#include <cstddef>
#include <cstdint>
#include <deque>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "server/formats/sink.h"
#include "server/formats/source.h"

namespace pathlift::formats {

enum class JsonKind : uint8_t {
  kAbsent,
  kNull,
  kBoolean,
  kCount,  // A whole number from 0.
  kNumber,
  kString,  // Python's NaN and Infinity, which are not JSON, become empty strings.
  kList,
  kObject,
};

// Values in the order of the text, so that a list or an object is followed by all that it holds.
struct JsonTree {
  struct Item {
    uint64_t start;  // In `texts`: its key, and then its text.
    uint32_t key_bytes;
    uint32_t end;    // The first item that it does not hold.
    uint32_t place;  // In the source.
    JsonKind kind;
  };

  const char* source = nullptr;
  std::deque<Item> items;  // The first is a list of the texts' top values.
  std::string texts;
};

// Refers to a value, and serves as an iterator over its later siblings.
class JsonValue {
 public:
  JsonValue() = default;  // Absent.
  JsonValue(const JsonTree& tree, uint32_t index) : tree_(&tree), index_(index) {}

  JsonKind kind() const { return tree_ == nullptr ? JsonKind::kAbsent : item().kind; }
  bool exists() const { return tree_ != nullptr; }
  bool is_list() const { return kind() == JsonKind::kList; }
  bool is_object() const { return kind() == JsonKind::kObject; }
  bool is_scalar() const { return kind() < JsonKind::kList; }
  const char* place() const { return tree_ == nullptr ? nullptr : tree_->source + item().place; }
  std::string_view key() const;   // Its name in an object.
  std::string_view text() const;  // Of a scalar. Empty for null.
  // As a label: a scalar's text, or a list such as [1,"a"]. Empty for what holds an object.
  std::string Spell() const;

  // What it holds. These take a step for each.
  JsonValue begin() const { return tree_ == nullptr ? *this : JsonValue(*tree_, index_ + 1); }
  JsonValue end() const { return tree_ == nullptr ? *this : JsonValue(*tree_, item().end); }
  JsonValue front() const { return begin() == end() ? JsonValue() : begin(); }
  size_t size() const;
  JsonValue operator[](std::string_view name) const;

  JsonValue operator*() const { return *this; }
  void operator++() { index_ = item().end; }
  bool operator==(const JsonValue& other) const { return index_ == other.index_; }

 private:
  const JsonTree::Item& item() const { return tree_->items[index_]; }

  const JsonTree* tree_ = nullptr;
  uint32_t index_ = 0;
};

absl::StatusOr<JsonTree> ParseJson(const Source& source, Sink& sink);

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_READERS_JSON_TREE_H_
