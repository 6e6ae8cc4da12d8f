#include "server/formats/readers/json_tree.h"

#include <iterator>
#include <nlohmann/json.hpp>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "server/formats/readers/words.h"
#include "server/formats/text.h"

namespace pathlift::formats {
namespace {

using Json = nlohmann::json;

// Feeds the parser, and shows how far it has read. Python writes NaN and Infinity, which are not
// JSON: the parser gets an empty string in their place, and that counts as a missing value.
class JsonFeed {
 public:
  explicit JsonFeed(std::string_view text) : rest_(text) {}

  const char* at() const { return rest_.data(); }
  bool done() const { return rest_.empty(); }
  char Peek() const { return stand_in_.empty() ? rest_.front() : stand_in_.front(); }

  void Advance() {
    const char c = rest_.front();
    rest_.remove_prefix(1);
    if (!stand_in_.empty()) {
      stand_in_.remove_prefix(1);
      return;
    }
    if (!std::exchange(escaped_, !escaped_ && c == '\\') && c == '"') in_string_ = !in_string_;
    if (in_string_ || rest_.empty() || (rest_[0] != 'N' && rest_[0] != 'I' && rest_[0] != '-'))
      return;
    for (const std::string_view word : {"NaN", "Infinity", "-Infinity"}) {
      if (rest_.starts_with(word)) stand_in_ = std::string_view("\"\"       ", word.size());
    }
  }

 private:
  std::string_view rest_;
  std::string_view stand_in_;  // For as many bytes of the rest.
  bool in_string_ = false;
  bool escaped_ = false;
};

// Compares only with the end.
struct FeedIterator {
  using iterator_category = std::input_iterator_tag;
  using value_type = char;
  using difference_type = std::ptrdiff_t;
  using pointer = const char*;
  using reference = char;

  char operator*() const { return feed->Peek(); }
  FeedIterator& operator++() {
    feed->Advance();
    return *this;
  }
  bool operator==(const FeedIterator& /*end*/) const { return feed->done(); }

  JsonFeed* feed;
};

class TreeBuilder {
 public:
  TreeBuilder(const Source& source, Sink& sink) : source_(source), sink_(sink), feed_(source.text) {
    tree_.source = source.text.data();
    tree_.items.push_back({0, 0, 0, 0, JsonKind::kList});
  }

  absl::StatusOr<JsonTree> Parse() && {
    if (source_.text.size() >= UINT32_MAX) {
      return source_.ErrorAt(nullptr, "the JSON has too many bytes; the limit is 4 GiB",
                             absl::StatusCode::kResourceExhausted);
    }
    do {
      if (!Json::sax_parse(FeedIterator{&feed_}, FeedIterator{&feed_}, this,
                           Json::input_format_t::json, /*strict=*/false)) {
        return status_;
      }
      while (!feed_.done() && IsBlank(feed_.Peek())) feed_.Advance();
    } while (!feed_.done());
    tree_.items[0].end = tree_.items.size();
    return std::move(tree_);
  }

  // The parser's events. False stops it.
  bool null() { return Add(JsonKind::kNull, ""); }
  bool boolean(bool value) { return Add(JsonKind::kBoolean, value ? "true" : "false"); }
  bool number_integer(int64_t value) { return Add(JsonKind::kNumber, absl::StrCat(value)); }
  bool number_unsigned(uint64_t value) { return Add(JsonKind::kCount, absl::StrCat(value)); }
  bool number_float(double /*value*/, const std::string& text) {
    return Add(JsonKind::kNumber, text);
  }
  bool string(std::string& text) { return Add(JsonKind::kString, text); }
  static bool binary(Json::binary_t& /*bytes*/) { return true; }
  bool key(std::string& text) {
    key_ = text;
    return true;
  }
  bool start_object(size_t /*size*/) { return Add(JsonKind::kObject, ""); }
  bool start_array(size_t /*size*/) { return Add(JsonKind::kList, ""); }
  bool end_object() { return end_array(); }
  bool end_array() {
    tree_.items[open_.back()].end = tree_.items.size();
    open_.pop_back();
    return true;
  }
  bool parse_error(size_t /*offset*/, const std::string& token, const Json::exception& error) {
    if (std::string_view(error.what()).find("end of input;") != std::string_view::npos) {
      return Fail("the JSON is not closed; the file may be cut short");
    }
    constexpr size_t kShown = 20;
    size_t start = token.size() - std::min(token.size(), kShown);
    while (start < token.size() && (token[start] & 0xC0) == 0x80) ++start;
    const std::string_view tail = std::string_view(token).substr(start);
    return Fail(absl::StrCat("bad JSON at the end of ", Quoted(tail.substr(0, TextPrefix(tail)))));
  }

 private:
  // The last character read that is not white space.
  const char* place() const {
    const char* place = feed_.at();
    while (place != source_.text.data() && IsBlank(*--place)) {
    }
    return place;
  }

  bool Check(absl::Status status) {
    status_ = std::move(status);
    return status_.ok();
  }
  bool Fail(std::string_view cause) { return Check(source_.ErrorAt(place(), cause)); }

  bool Add(JsonKind kind, std::string_view text) {
    if (sink_.interrupt().After(16 + text.size())) return Check(Interrupt::Error());
    const bool scalar = kind < JsonKind::kList;
    if (scalar && open_.empty()) return Fail("expected a JSON object or list");
    const auto index = static_cast<uint32_t>(tree_.items.size());
    tree_.items.push_back({tree_.texts.size(), static_cast<uint32_t>(key_.size()), index + 1,
                           static_cast<uint32_t>(place() - tree_.source), kind});
    tree_.texts.append(key_).append(text);
    key_.clear();
    if (scalar) return true;
    open_.push_back(index);
    return Check(sink_.CheckNesting(open_.size(), place()));
  }

  const Source& source_;
  Sink& sink_;
  JsonFeed feed_;
  absl::Status status_;
  JsonTree tree_;
  std::vector<uint32_t> open_;
  std::string key_;  // Of the next value.
};

// False if there is an object in it.
bool AppendList(JsonValue list, std::string& text) {
  text += '[';
  for (const JsonValue value : list) {
    if (!text.ends_with('[')) text += ',';
    if (value.is_object() || (value.is_list() && !AppendList(value, text))) return false;
    if (value.kind() == JsonKind::kNull) text += "null";
    text += value.kind() == JsonKind::kString ? Json(value.text()).dump() : value.text();
  }
  text += ']';
  return true;
}

}  // namespace

std::string_view JsonValue::key() const {
  if (tree_ == nullptr) return "";
  return std::string_view(tree_->texts).substr(item().start, item().key_bytes);
}

std::string_view JsonValue::text() const {
  if (tree_ == nullptr) return "";
  const size_t start = item().start + item().key_bytes;
  const bool last = index_ + 1 == tree_->items.size();
  const size_t stop = last ? tree_->texts.size() : tree_->items[index_ + 1].start;
  return std::string_view(tree_->texts).substr(start, stop - start);
}

std::string JsonValue::Spell() const {
  if (!is_list()) return std::string(text());
  std::string list;
  return AppendList(*this, list) ? list : "";
}

size_t JsonValue::size() const {
  size_t count = 0;
  for (JsonValue value = begin(); value != end(); ++value) ++count;
  return count;
}

JsonValue JsonValue::operator[](std::string_view name) const {
  JsonValue found;
  if (!is_object()) return found;
  for (const JsonValue value : *this) {
    if (value.key() == name) found = value;
  }
  return found;
}

absl::StatusOr<JsonTree> ParseJson(const Source& source, Sink& sink) {
  return TreeBuilder(source, sink).Parse();
}

}  // namespace pathlift::formats
