#include "server/formats/packing/workbook.h"

#include <algorithm>
#include <functional>
#include <map>
#include <optional>
#include <utility>

#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/formats/packing/sheet.h"
#include "server/formats/readers/words.h"
#include "server/formats/readers/xml.h"
#include "server/formats/sink.h"
#include "server/formats/tables/cells.h"
#include "server/formats/tables/column_names.h"
#include "server/formats/text.h"

namespace pathlift::formats {
namespace {

constexpr const char* kWorkbookPart = "xl/workbook.xml";
constexpr size_t kMostSheetsTried = 20;

struct SheetEntry {
  std::string name;
  std::string relation;
  bool hidden = false;
};

// For parts in which only the start tags matter.
class TagVisitor : public XmlHandler {
 public:
  explicit TagVisitor(std::function<void(const XmlElement&)> visit) : visit_(std::move(visit)) {}

  absl::Status Start(const XmlElement& element) override {
    visit_(element);
    return absl::OkStatus();
  }
  absl::Status End(std::string_view /*name*/) override { return absl::OkStatus(); }

 private:
  const std::function<void(const XmlElement&)> visit_;
};

// Whether a number format, such as "d-mmm", shows a date or a time. Quotes and brackets hold text.
bool ShowsDate(std::string_view code) {
  for (size_t i = 0; i < code.size(); ++i) {
    if (code[i] == '\\' || code[i] == '_') {
      ++i;
    } else if (code[i] == '"' || code[i] == '[') {
      i = std::min(code.size(), code.find(code[i] == '"' ? '"' : ']', i + 1));
    } else if (std::string_view("ydhYDH").find(code[i]) != code.npos) {
      return true;
    }
  }
  return false;
}

class Workbook {
 public:
  Workbook(std::string_view bytes, const std::vector<Member>& members, uint64_t limit,
           const ReadOptions& options, ReadReport& report, Interrupt& interrupt)
      : bytes_(bytes), members_(members), room_(limit), sink_({}, options, report, interrupt) {}

  absl::StatusOr<Sheet> Read() {
    PATHLIFT_TRY(ReadIndex());
    PATHLIFT_TRY(ReadStyles());
    if (FindPart("xl/sharedStrings.xml") != nullptr) {
      PATHLIFT_TRY(WithPart("xl/sharedStrings.xml", [&](const Source& part) {
        return ReadSharedTexts(part, context_.texts, sink_);
      }));
    }
    const std::string& wanted = sink_.options().sheet;
    if (wanted.empty()) return ReadLikeliest();
    auto sheet = std::ranges::find(sheets_, wanted, &SheetEntry::name);
    if (sheet == sheets_.end())
      sheet = std::ranges::find_if(sheets_, [&](auto& one) { return IsCalled(one.name, wanted); });
    if (sheet != sheets_.end()) return ReadOne(*sheet);
    const uint64_t number = ParseCount(wanted).value_or(0);
    if (number >= 1 && number <= sheets_.size()) return ReadOne(sheets_[number - 1]);
    return AskWhich(absl::StrCat("there is no sheet ", Quoted(wanted), "; "));
  }

 private:
  const Member* FindPart(std::string_view name) const {
    const auto found =
        std::ranges::find_if(members_, [&](const Member& one) { return IsCalled(one.name, name); });
    return found == members_.end() ? nullptr : &*found;
  }

  absl::Status WithPart(const std::string& name,
                        const std::function<absl::Status(const Source&)>& read) {
    const Member* const member = FindPart(name);
    if (member == nullptr)
      return absl::InvalidArgumentError(absl::StrCat("the workbook lacks its part ", Quoted(name)));
    PATHLIFT_LET(const std::string text, Extract(bytes_, *member, room_, sink_.interrupt()));
    room_ -= text.size();
    const Source part = {.name = member->name, .text = text};
    sink_.SwapSource(part);
    return read(part);
  }

  absl::Status VisitTags(const std::string& name, std::string_view root,
                         std::function<void(const XmlElement&)> visit) {
    TagVisitor visitor(std::move(visit));
    return WithPart(name, [&](const Source& part) { return ParseXml(part, root, sink_, visitor); });
  }

  absl::Status ReadIndex() {
    PATHLIFT_TRY(VisitTags(kWorkbookPart, "workbook", [&](const XmlElement& tag) {
      if (tag.name == "workbookPr") context_.from_1904 |= IsKeyword(tag["date1904"], {"1", "true"});
      if (tag.name == "calcPr")
        context_.uncalculated = IsKeyword(tag["fullCalcOnLoad"], {"1", "true"});
      if (tag.name != "sheet") return;
      sheets_.push_back({std::string(tag["name"]), std::string(tag.InAnyNamespace("id")),
                         !IsKeyword(tag["state"], {"", "visible"})});
    }));
    return VisitTags("xl/_rels/workbook.xml.rels", "Relationships", [&](const XmlElement& tag) {
      if (!tag["Type"].ends_with("/worksheet")) return;
      const std::string target(tag["Target"]);
      parts_[std::string(tag["Id"])] = target.starts_with('/') ? target.substr(1) : "xl/" + target;
    });
  }

  absl::Status ReadStyles() {
    if (FindPart("xl/styles.xml") == nullptr) return absl::OkStatus();
    std::map<uint64_t, bool> own_formats;
    bool of_cells = false;
    return VisitTags("xl/styles.xml", "styleSheet", [&](const XmlElement& tag) {
      const uint64_t format = ParseCount(tag["numFmtId"]).value_or(0);
      if (tag.name == "numFmt") own_formats[format] = ShowsDate(tag["formatCode"]);
      if (tag.name.ends_with("Xfs")) of_cells = tag.name == "cellXfs";
      if (tag.name != "xf" || !of_cells) return;
      const bool built_in = (format >= 14 && format <= 22) || (format >= 45 && format <= 47);
      context_.date_styles.push_back(own_formats.contains(format) ? own_formats[format] : built_in);
    });
  }

  absl::StatusOr<Sheet> ReadOne(const SheetEntry& sheet) {
    if (!parts_.contains(sheet.relation))
      return absl::InvalidArgumentError(
          absl::StrCat("the sheet ", Quoted(sheet.name), " has no cells"));
    absl::StatusOr<Sheet> cells;
    PATHLIFT_TRY(WithPart(parts_[sheet.relation], [&](const Source& part) {
      cells = ParseSheet(part, context_, sink_);
      return cells.status();
    }));
    return cells;
  }

  bool HasNamedEnds(const Grid& grid) {
    const std::string lines = grid.Lines();
    const Sample sample({"", lines, &grid}, nullptr, {}, sink_.interrupt());
    const Rows rows = sample.rows();
    return std::ranges::any_of(rows.first(std::min<size_t>(rows.size(), 10)), NamesEnds);
  }

  // The sheet called "edges", or the only one with cells, or the only one that names the ends.
  absl::StatusOr<Sheet> ReadLikeliest() {
    std::vector<SheetEntry> shown = sheets_;
    std::erase_if(shown,
                  [&](auto& sheet) { return sheet.hidden || !parts_.contains(sheet.relation); });
    const auto is_of_edges = [](const SheetEntry& sheet) {
      return IsKeyword(sheet.name, {"edges", "links", "connections", "edge list", "edgelist"});
    };
    if (std::ranges::count_if(shown, is_of_edges) == 1)
      std::erase_if(shown, std::not_fn(is_of_edges));
    if (shown.empty() || shown.size() > kMostSheetsTried) return AskWhich("");
    Sheet best = {FilledGrid({}, sink_.options().limits)};
    std::string name = shown[0].name;
    int best_evidence = -1;
    bool tied = false;
    for (const SheetEntry& sheet : shown) {
      PATHLIFT_LET(Sheet table, ReadOne(sheet));
      if (table.grid.empty() && table.formulas.ok()) continue;
      const int evidence = HasNamedEnds(table.grid) ? 1 : 0;
      if (evidence < best_evidence) continue;
      tied = evidence == std::exchange(best_evidence, evidence);
      best = std::move(table);
      name = sheet.name;
    }
    if (tied) return AskWhich("");
    if (sheets_.size() > 1) {
      sink_.Note(absl::StrCat("read the sheet ", Quoted(name), " of ", sheets_.size(),
                              " (--sheet picks another)"));
    }
    return best;
  }

  absl::Status AskWhich(const std::string& cause) const {
    if (sheets_.empty()) return absl::InvalidArgumentError("the workbook has no sheet");
    std::vector<std::string> names;
    for (const SheetEntry& sheet : sheets_) names.push_back(sheet.name);
    return absl::InvalidArgumentError(absl::StrCat(cause, "the workbook has ", QuotedList(names),
                                                   "; say which to read with --sheet"));
  }

  const std::string_view bytes_;
  const std::vector<Member>& members_;
  uint64_t room_;  // For further parts.
  Sink sink_;      // Gets no graph: the XML parser takes its limits.
  std::vector<SheetEntry> sheets_;
  std::map<std::string, std::string> parts_;  // Of sheets with cells, by relation.
  SheetContext context_;
};

}  // namespace

bool IsWorkbook(const std::vector<Member>& members) {
  return std::ranges::count(members, kWorkbookPart, &Member::name) > 0;
}

absl::StatusOr<FilledGrid> ReadWorkbook(std::string_view bytes, const std::vector<Member>& members,
                                        uint64_t limit, const ReadOptions& options,
                                        ReadReport& report, Interrupt& interrupt) {
  PATHLIFT_LET(Sheet sheet, Workbook(bytes, members, limit, options, report, interrupt).Read());
  PATHLIFT_TRY(sheet.formulas);
  return std::move(sheet.grid);
}

}  // namespace pathlift::formats
