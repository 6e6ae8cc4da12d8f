#include "server/formats/tables/signs.h"

#include <algorithm>
#include <string>

#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/formats/readers/lines.h"
#include "server/formats/readers/words.h"
#include "server/formats/tables/cells.h"
#include "server/formats/tables/table.h"
#include "server/formats/text.h"

namespace pathlift::formats {
namespace {

constexpr size_t kLinesToJudge = 100;
// A sign comes before those that are part of it.
constexpr std::string_view kSigns[] = {"<->", "-->", "->", "=>", "→", "--", "::"};

std::string_view TrimEnd(std::string_view text) {
  while (!text.empty() && (IsBlank(text.back()) || text.back() == ';')) text.remove_suffix(1);
  return text;
}

bool HasBlank(std::string_view text) { return std::ranges::any_of(text, IsBlank); }

// "b--c" or "b<->c" among lines with "->".
bool HasOtherArrow(std::string_view line, std::string_view sign) {
  if (sign == "::") return false;
  if (line.find(sign) == line.npos) {
    return line.find("<-") != line.npos || std::ranges::any_of(kSigns, [&](auto other) {
             return other != "::" && line.find(other) != line.npos;
           });
  }
  const auto holds = [&](std::string_view longer) {
    return longer != sign && longer.find(sign) != longer.npos && line.find(longer) != line.npos;
  };
  return holds("<->") || holds("-->") || holds("<--") || holds("<=>");
}

bool SplitsLines(const Source& source, std::string_view sign, Interrupt& interrupt) {
  Lines lines(source, interrupt);
  size_t split = 0;
  size_t lone = 0;
  bool needed = false;
  while (split + lone < kLinesToJudge && lines.NextFilled("#%")) {
    const std::string_view line = TrimEnd(lines.rest());
    const size_t at = line.find(sign);
    if (at == line.npos) {
      if (HasBlank(line)) return false;
      ++lone;
      continue;
    }
    const std::string_view left = line.substr(0, at);
    const std::string_view right = line.substr(at + sign.size());
    if (left.empty() || right.empty()) return false;
    const bool spaced = IsBlank(left.back()) && IsBlank(right.front());
    // "std::sort std::swap" and "a--b c" are edges between two words.
    const bool words = !spaced && HasBlank(line) && !IsNumber(line.substr(line.rfind(' ') + 1));
    if (sign == "::" ? HasBlank(line) && !IsDigits(left)
                     : right.find(sign) != right.npos || (sign == "--" && words))
      return false;
    if (!spaced && line.find('\t') != line.npos) return false;
    needed = needed || !spaced || HasBlank(TrimEnd(left));
    ++split;
  }
  return needed && split > lone;
}

}  // namespace

std::string_view FindSign(const Source& source, Interrupt& interrupt) {
  for (const std::string_view sign : kSigns) {
    if (SplitsLines(source, sign, interrupt)) return sign;
  }
  return "";
}

absl::Status ReadSignedRows(const Source& source, std::string_view sign, Sink& sink) {
  FilledGrid grid(source, sink.options().limits);
  bool spaced_labels = false;
  for (Lines lines(source, sink.interrupt()); lines.NextFilled("#%") && !spaced_labels;) {
    spaced_labels = HasBlank(TrimEnd(lines.rest().substr(0, lines.rest().find(sign))));
  }
  for (Lines lines(source, sink.interrupt()); lines.Next(); grid.EndRow()) {
    std::string_view rest = TrimEnd(lines.rest());
    if (rest.empty() || rest.starts_with('#') || rest.starts_with('%')) continue;
    if (HasOtherArrow(rest, sign)) {
      return lines.Error(
          "the lines have different arrows; put spaces around each, and none in labels");
    }
    for (size_t at = rest.find(sign), signs = 0; at != rest.npos; at = rest.find(sign)) {
      if (++signs > 1 && sign != "::") return lines.Error("a line holds more than one edge");
      grid.Add(rest.substr(0, at));
      rest = SkipBlanks(rest.substr(at + sign.size()));
    }
    // "a->b 0.5".
    const size_t blank = rest.find_first_of(" \t");
    if (!spaced_labels && blank != rest.npos && IsNumber(SkipBlanks(rest.substr(blank)))) {
      grid.Add(rest.substr(0, blank));
      rest.remove_prefix(blank);
    }
    grid.Add(rest);
  }
  sink.Note(absl::StrCat("split lines at ", Quoted(sign)));
  PATHLIFT_TRY(grid.Check());
  const Direction direction = sign == "::"                    ? Direction::kUnstated
                              : sign == "--" || sign == "<->" ? Direction::kUndirected
                                                              : Direction::kArc;
  return ReadGrid(grid, source.name, {.direction = direction, .first_row = FirstRow::kEdge}, sink);
}

}  // namespace pathlift::formats
