#include "server/formats/packing/sheet.h"

#include <array>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <ctime>
#include <map>
#include <optional>
#include <string_view>
#include <utility>

#include "absl/strings/str_replace.h"
#include "server/base/status_macros.h"
#include "server/formats/readers/words.h"
#include "server/formats/readers/xml.h"
#include "server/formats/tables/cells.h"
#include "server/formats/tables/csv_writer.h"
#include "server/formats/text.h"

namespace pathlift::formats {
namespace {

// Excel's own limits.
constexpr uint64_t kMostSheetRows = 1 << 20;
constexpr uint64_t kMostSheetColumns = 1 << 14;

// Both from 1.
struct CellAddress {
  uint64_t row = 0;
  uint64_t column = 0;

  friend auto operator<=>(const CellAddress&, const CellAddress&) = default;
};

// "AB12". Zeros where it is no address.
CellAddress AddressOf(std::string_view text) {
  CellAddress address;
  for (; !text.empty() && text[0] >= 'A' && text[0] <= 'Z' && address.column <= kMostSheetColumns;
       text.remove_prefix(1)) {
    address.column = 26 * address.column + (text[0] - 'A' + 1);
  }
  address.row = ParseCount(text).value_or(0);
  return address;
}

// Excel writes a carriage return as _x000D_, and so the first _ of such a text as _x005F_.
std::string Unescaped(const std::string& text) {
  return absl::StrReplaceAll(text, {{"_x000D_", "\r"}, {"_x005F_", "_"}});
}

std::string SpellDate(double days, bool from_1904) {
  constexpr double kDay = 24 * 60 * 60;
  const auto time = static_cast<time_t>(std::llround((days - (from_1904 ? 24107 : 25569)) * kDay));
  std::tm parts = {};
  gmtime_r(&time, &parts);
  const char* const format = days < 1 ? "%H:%M:%S" : days == std::floor(days) ? "%F" : "%F %T";
  std::array<char, 32> text;
  return {text.data(), std::strftime(text.data(), text.size(), format, &parts)};
}

std::string SpellNumber(double number) {
  std::array<char, 64> text;
  char* const end = text.data() + text.size();
  const bool whole = number == std::floor(number) && std::abs(number) < 1e21;
  return {text.data(), whole ? std::to_chars(text.data(), end, number, std::chars_format::fixed).ptr
                             : std::to_chars(text.data(), end, number).ptr};
}

// Collects the text of <t> elements, but not of the reading aids in <rPh>.
class TextCollector : public XmlHandler {
 protected:
  void Enter(std::string_view name) {
    in_aid_ = in_aid_ || name == "rPh";
    target_ = name == "t" && !in_aid_ ? &text_ : nullptr;
  }
  void Leave(std::string_view name) {
    in_aid_ = in_aid_ && name != "rPh";
    target_ = nullptr;
  }
  void Text(std::string_view piece) override {
    if (target_ != nullptr) target_->append(piece);
  }

  std::string text_;
  std::string* target_ = nullptr;

 private:
  bool in_aid_ = false;
};

class SharedTextReader : public TextCollector {
 public:
  explicit SharedTextReader(Labels& texts) : texts_(texts) {}

 private:
  absl::Status Start(const XmlElement& element) override {
    Enter(element.name);
    return absl::OkStatus();
  }
  absl::Status End(std::string_view name) override {
    Leave(name);
    if (name == "si") texts_.Append(Unescaped(std::exchange(text_, "")));
    return absl::OkStatus();
  }

  Labels& texts_;
};

// By its top cell, the last row of each range that lies in one column.
using Merges = std::map<CellAddress, uint64_t>;

class MergeFinder : public XmlHandler {
 public:
  Merges merges;

 private:
  absl::Status Start(const XmlElement& element) override {
    if (element.name != "mergeCell") return absl::OkStatus();
    const std::string_view range = element["ref"];
    const CellAddress top = AddressOf(range.substr(0, range.find(':')));
    const CellAddress bottom = AddressOf(range.substr(range.find(':') + 1));
    if (top.column == bottom.column) merges[top] = bottom.row;
    return absl::OkStatus();
  }
  absl::Status End(std::string_view /*name*/) override { return absl::OkStatus(); }
};

class SheetReader : public TextCollector {
 public:
  SheetReader(const Source& part, const SheetContext& context, const Merges& merges,
              CsvWriter& writer)
      : part_(part), context_(context), merges_(merges), writer_(writer) {}

 private:
  struct Merged {
    uint64_t last_row;
    std::string text;
  };

  absl::Status Start(const XmlElement& element) override {
    Enter(element.name);
    if (element.name == "v") target_ = &value_;
    if (element.name == "f") target_ = &formula_;
    if (element.name != "row" && element.name != "c") return absl::OkStatus();
    place_ = element.place;
    if (element.name == "row") {
      const uint64_t row = ParseCount(element["r"]).value_or(at_.row + 1);
      if (row <= at_.row || row > kMostSheetRows) return Fail("a row is out of order");
      for (; at_.row + 1 < row; ++at_.row) writer_.EndRow();
      at_ = {row, 0};
      return absl::OkStatus();
    }
    const uint64_t column = element["r"].empty() ? at_.column + 1 : AddressOf(element["r"]).column;
    if (column <= at_.column || column > kMostSheetColumns) return Fail("a cell is out of order");
    at_.column = column;
    type_ = element["t"];
    const uint64_t style = ParseCount(element["s"]).value_or(0);
    is_date_ = style < context_.date_styles.size() && context_.date_styles[style];
    for (std::string* text : {&text_, &value_, &formula_}) text->clear();
    return absl::OkStatus();
  }

  absl::Status End(std::string_view name) override {
    Leave(name);
    if (name == "c" && at_.column > 0) {
      PATHLIFT_LET(std::string text, CellText());
      if (text.empty()) return absl::OkStatus();
      const auto merge = merges_.find(at_);
      if (merge != merges_.end()) merged_[at_.column] = {merge->second, text};
      cells_[at_.column] = std::move(text);
    }
    if (name != "row" || writer_.full()) return absl::OkStatus();
    std::erase_if(merged_, [&](const auto& entry) { return entry.second.last_row < at_.row; });
    for (const auto& [column, merged] : merged_) cells_.try_emplace(column, merged.text);
    for (const auto& [column, text] : cells_) writer_.Put(column - 1, text);
    cells_.clear();
    writer_.EndRow();
    return absl::OkStatus();
  }

  absl::StatusOr<std::string> CellText() const {
    if (writer_.full()) return "";
    if (type_ == "inlineStr") return Unescaped(text_);
    // A program that writes a label such as "=A" makes it a formula without a result.
    if (value_.empty()) return formula_.empty() || type_ == "str" ? "" : "=" + formula_;
    if (type_ == "b") return value_ == "0" ? "FALSE" : "TRUE";
    if (type_ == "e") return "";
    if (type_ == "s") {
      const uint64_t number = ParseCount(value_).value_or(UINT64_MAX);
      if (number >= context_.texts.size()) return Fail("a cell refers to a text that is missing");
      return std::string(context_.texts[number]);
    }
    const std::optional<double> number = ParseReal(value_);
    if (!IsKeyword(type_, {"", "n"}) || !number || !std::isfinite(*number))
      return Unescaped(value_);
    if (is_date_ && *number >= 0 && *number < 3e6) return SpellDate(*number, context_.from_1904);
    return IsDigits(value_) ? value_ : SpellNumber(*number);
  }

  absl::Status Fail(std::string_view cause) const { return part_.ErrorAt(place_, cause); }

  const Source& part_;
  const SheetContext& context_;
  const Merges& merges_;
  CsvWriter& writer_;
  const char* place_ = nullptr;
  CellAddress at_;
  std::string type_;
  bool is_date_ = false;
  std::string value_;
  std::string formula_;
  std::map<uint64_t, std::string> cells_;  // Of this row, by column.
  std::map<uint64_t, Merged> merged_;      // By column.
};

}  // namespace

absl::Status ReadSharedTexts(const Source& part, Labels& texts, Sink& sink) {
  SharedTextReader reader(texts);
  return ParseXml(part, "sst", sink, reader);
}

absl::Status WriteSheet(const Source& part, const SheetContext& context, std::string& table,
                        Sink& sink) {
  // The ranges come after the cells.
  MergeFinder finder;
  if (part.text.find("mergeCell ") != std::string_view::npos)
    PATHLIFT_TRY(ParseXml(part, "worksheet", sink, finder));
  CsvWriter writer(part, sink.options().limits);
  SheetReader reader(part, context, finder.merges, writer);
  PATHLIFT_TRY(ParseXml(part, "worksheet", sink, reader));
  PATHLIFT_LET(table, std::move(writer).Finish(CsvWriter::Margins::kAligned));
  return absl::OkStatus();
}

}  // namespace pathlift::formats
