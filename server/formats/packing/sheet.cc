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

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "server/base/status_macros.h"
#include "server/formats/readers/words.h"
#include "server/formats/readers/xml.h"
#include "server/formats/tables/cells.h"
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
  constexpr int64_t kDay = 24 * 60 * 60 * 1000;
  const int64_t milliseconds = std::llround(days * kDay);
  const time_t time = milliseconds / 1000 - (from_1904 ? 24107 : 25569) * (kDay / 1000);
  std::tm parts = {};
  gmtime_r(&time, &parts);
  const char* const format = days < 1 ? "%H:%M:%S" : milliseconds % kDay == 0 ? "%F" : "%F %T";
  std::array<char, 32> text;
  std::string date(text.data(), std::strftime(text.data(), text.size(), format, &parts));
  if (milliseconds % 1000 != 0)
    absl::StrAppend(&date, ".", absl::Dec(milliseconds % 1000, absl::kZeroPad3));
  return date;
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
  void Text(std::string_view chunk) override {
    if (target_ != nullptr) target_->append(chunk);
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
  SheetReader(const Source& part, const SheetContext& context, const Merges& merges, Sheet& sheet)
      : part_(part),
        context_(context),
        merges_(merges),
        grid_(sheet.grid),
        formulas_(sheet.formulas) {}

 private:
  struct Merged {
    uint64_t last_row;
    std::string text;
  };

  absl::Status Start(const XmlElement& element) override {
    Enter(element.name);
    if (element.name == "v") target_ = &value_;
    has_value_ = has_value_ || element.name == "v";
    has_formula_ = has_formula_ || element.name == "f";
    if (element.name != "row" && element.name != "c") return absl::OkStatus();
    place_ = element.place;
    if (element.name == "row") {
      const uint64_t row = ParseCount(element["r"]).value_or(at_.row + 1);
      if (row <= at_.row || row > kMostSheetRows) return Fail("a row is out of order");
      for (; at_.row + 1 < row; ++at_.row) grid_.EndRow();
      at_ = {row, 0};
      return absl::OkStatus();
    }
    const uint64_t column = element["r"].empty() ? at_.column + 1 : AddressOf(element["r"]).column;
    if (column <= at_.column || column > kMostSheetColumns) return Fail("a cell is out of order");
    at_.column = column;
    type_ = element["t"];
    const uint64_t style = ParseCount(element["s"]).value_or(0);
    is_date_ = style < context_.date_styles.size() && context_.date_styles[style];
    text_.clear();
    value_.clear();
    has_value_ = has_formula_ = false;
    return absl::OkStatus();
  }

  absl::Status End(std::string_view name) override {
    Leave(name);
    if (name == "c" && at_.column > 0) {
      if (LacksResult() && formulas_.ok()) {
        formulas_ = absl::InvalidArgumentError(absl::StrCat(
            "the formula in row ", at_.row, ", column ", at_.column,
            " has no saved result; open the workbook in a spreadsheet program and save it"));
      }
      PATHLIFT_LET(std::string text, CellText());
      if (text.empty()) return absl::OkStatus();
      const auto merge = merges_.find(at_);
      if (merge != merges_.end()) merged_[at_.column] = {merge->second, text};
      cells_[at_.column] = std::move(text);
    }
    if (name != "row" || grid_.full()) return absl::OkStatus();
    std::erase_if(merged_, [&](const auto& entry) { return entry.second.last_row < at_.row; });
    for (const auto& [column, merged] : merged_) cells_.try_emplace(column, merged.text);
    for (const auto& [column, text] : cells_) grid_.Put(column - 1, text);
    cells_.clear();
    grid_.EndRow();
    return absl::OkStatus();
  }

  bool LacksResult() const {
    if (!has_formula_ || type_ == "inlineStr") return false;
    if (type_ == "str") return !has_value_;
    return value_.empty() || (context_.uncalculated && value_ == "0");
  }

  absl::StatusOr<std::string> CellText() const {
    if (grid_.full()) return "";
    if (type_ == "inlineStr") return Unescaped(text_);
    if (value_.empty()) return "";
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
  FilledGrid& grid_;
  absl::Status& formulas_;
  const char* place_ = nullptr;
  CellAddress at_;
  std::string type_;
  bool is_date_ = false;
  std::string value_;
  bool has_value_ = false;  // Even an empty one.
  bool has_formula_ = false;
  std::map<uint64_t, std::string> cells_;  // Of this row, by column.
  std::map<uint64_t, Merged> merged_;      // By column.
};

}  // namespace

absl::Status ReadSharedTexts(const Source& part, Labels& texts, Sink& sink) {
  SharedTextReader reader(texts);
  return ParseXml(part, "sst", sink, reader);
}

absl::StatusOr<Sheet> ParseSheet(const Source& part, const SheetContext& context, Sink& sink) {
  // The ranges come after the cells.
  MergeFinder finder;
  if (part.text.find("mergeCell ") != std::string_view::npos)
    PATHLIFT_TRY(ParseXml(part, "worksheet", sink, finder));
  Sheet sheet = {FilledGrid(part, sink.options().limits)};
  SheetReader reader(part, context, finder.merges, sheet);
  PATHLIFT_TRY(ParseXml(part, "worksheet", sink, reader));
  sheet.grid.Align();
  PATHLIFT_TRY(sheet.grid.Check());
  return sheet;
}

}  // namespace pathlift::formats
