// How labels are spelled in lines of output:
//
//   tsv     a<TAB>b c<TAB>'=1+1
//   csv     a,b c,'=1+1
//   jsonl   ["a","b c","=1+1"]
//
// In every format a line break or another control character is spelled out, so that a solution is
// always one line.

#ifndef PATHLIFT_CLIENT_CLI_SPELLING_H_
#define PATHLIFT_CLIENT_CLI_SPELLING_H_

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace pathlift::cli {

enum class OutputFormat : uint8_t {
  kTsv,
  kCsv,
  kJsonl,
  kRawTsv,  // TSV that never puts a ' before a label, for listings that began so.
  kHops,    // See hop_lines.h.
};

const char* Name(OutputFormat format);
char Separator(OutputFormat format);

// Appends a label without any separator.
void AppendField(OutputFormat format, std::string_view label, std::string& text);
// Appends a whole line. There must be a label.
void AppendLine(OutputFormat format, std::span<const std::string_view> labels, std::string& text);

// The fields of a line without its line break, still spelled as AppendField left them.
std::vector<std::string_view> SplitLine(OutputFormat format, std::string_view line);
// Takes a field of CSV out of any quotes.
std::string Unquote(std::string field);
// Takes a field of TSV or CSV out of its quotes, and drops a ' that AppendField would have added.
std::string ReadField(OutputFormat format, std::string_view field);

}  // namespace pathlift::cli

#endif  // PATHLIFT_CLIENT_CLI_SPELLING_H_
