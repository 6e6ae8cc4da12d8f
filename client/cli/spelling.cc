#include "client/cli/spelling.h"

#include <algorithm>
#include <array>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"

namespace pathlift::cli {
namespace {

// Beyond ASCII, some readers end a line at these.
constexpr std::array<std::pair<std::string_view, std::string_view>, 3> kWideBreaks = {
    {{"\xC2\x85", "\\u0085"}, {"\xE2\x80\xA8", "\\u2028"}, {"\xE2\x80\xA9", "\\u2029"}}};

// Appends the character at the front of `rest`, or one byte of it, and returns the bytes taken.
size_t AppendCharacter(OutputFormat format, std::string_view rest, std::string& text) {
  const char c = rest.front();
  for (const auto& [bytes, escape] : kWideBreaks) {
    if (c != bytes.front() || !rest.starts_with(bytes)) continue;
    text += escape;
    return bytes.size();
  }
  if (c == '\t' || c == '\n' || c == '\r') {
    text += {'\\', c == '\t' ? 't' : (c == '\n' ? 'n' : 'r')};
  } else if (absl::ascii_iscntrl(c)) {
    absl::StrAppendFormat(&text, "\\u%04x", c);
  } else if (format == OutputFormat::kJsonl && (c == '"' || c == '\\')) {
    text += {'\\', c};
  } else if (format == OutputFormat::kCsv && c == '"') {
    text += {'"', '"'};
  } else {
    text += c;
  }
  return 1;
}

// Whether a spreadsheet would take the label for a formula. A number with a sign is none.
bool LooksLikeFormula(std::string_view label) {
  label.remove_prefix(std::min(label.size(), label.find_first_not_of(' ')));
  if (label.starts_with('=') || label.starts_with('@')) return true;
  if (!label.starts_with('+') && !label.starts_with('-')) return false;
  return label.find_first_not_of("0123456789.", 1) != std::string_view::npos;
}

// Programs read TSV too, so it guards fewer labels: not @ann or -x, which call and fetch nothing.
bool NeedsGuard(OutputFormat format, std::string_view label) {
  if (format == OutputFormat::kCsv) return LooksLikeFormula(label);
  if (format != OutputFormat::kTsv || label.empty()) return false;
  const char first = label.front();
  return first == '=' || ((first == '+' || first == '-' || first == '@') &&
                          label.find_first_of("(|!") != std::string_view::npos);
}

bool NeedsQuotes(OutputFormat format, std::string_view label) {
  if (format != OutputFormat::kCsv) return format == OutputFormat::kJsonl;
  return label.find_first_of(",;\"") != std::string_view::npos || label.starts_with(' ') ||
         label.ends_with(' ');
}

}  // namespace

const char* Name(OutputFormat format) {
  if (format == OutputFormat::kCsv) return "csv";
  if (format == OutputFormat::kHops) return "hops";
  return format == OutputFormat::kJsonl ? "jsonl" : "tsv";
}

char Separator(OutputFormat format) {
  return format == OutputFormat::kCsv || format == OutputFormat::kJsonl ? ',' : '\t';
}

void AppendField(OutputFormat format, std::string_view label, std::string& text) {
  const bool quoted = NeedsQuotes(format, label);
  if (quoted) text += '"';
  if (NeedsGuard(format, label)) text += '\'';
  const auto plain =
      std::ranges::find_if(label, [](char c) { return c <= '"' || c > '~' || c == '\\'; });
  text.append(label.data(), plain - label.begin());
  label = {plain, label.end()};
  while (!label.empty()) label.remove_prefix(AppendCharacter(format, label, text));
  if (quoted) text += '"';
}

void AppendLine(OutputFormat format, std::span<const std::string_view> labels, std::string& text) {
  if (format == OutputFormat::kJsonl) text += '[';
  for (const std::string_view label : labels) {
    AppendField(format, label, text);
    text += Separator(format);
  }
  text.pop_back();
  text += format == OutputFormat::kJsonl ? "]\n" : "\n";
}

std::vector<std::string_view> SplitLine(OutputFormat format, std::string_view line) {
  if (format == OutputFormat::kJsonl) {
    if (!line.starts_with('[') || !line.ends_with(']')) return {};
    line = line.substr(1, line.size() - 2);
  }
  std::vector<std::string_view> fields;
  size_t start = 0;
  bool quoted = false;
  for (size_t i = 0; i < line.size(); ++i) {
    if (format == OutputFormat::kJsonl && line[i] == '\\') {
      ++i;
    } else if (Separator(format) == ',' && line[i] == '"') {
      quoted = !quoted;
    } else if (line[i] == Separator(format) && !quoted) {
      fields.push_back(line.substr(start, i - start));
      start = i + 1;
    }
  }
  fields.push_back(line.substr(start));
  return fields;
}

std::string Unquote(std::string field) {
  if (field.size() < 2 || field.front() != '"' || field.back() != '"') return field;
  return absl::StrReplaceAll(field.substr(1, field.size() - 2), {{"\"\"", "\""}});
}

std::string ReadField(OutputFormat format, std::string_view field) {
  std::string label(field);
  if (format == OutputFormat::kCsv) label = Unquote(std::move(label));
  return label.starts_with('\'') && NeedsGuard(format, label.substr(1)) ? label.substr(1) : label;
}

}  // namespace pathlift::cli
