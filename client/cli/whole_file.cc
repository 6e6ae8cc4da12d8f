#include "client/cli/whole_file.h"

#include <algorithm>
#include <array>
#include <filesystem>

#include "absl/strings/ascii.h"
#include "client/cli/output_file.h"

namespace pathlift::cli {

std::string EndingOf(const std::string& path) {
  return absl::AsciiStrToLower(std::filesystem::path(path).extension().string());
}

void NoteMisleadingEnding(Console& console, const std::string& path, const std::string& format) {
  static constexpr std::array kEndings = {".csv",     ".gexf", ".gif",  ".gml", ".gz",
                                          ".jpeg",    ".jpg",  ".json", ".mtx", ".net",
                                          ".parquet", ".xlsx", ".zip",  ".zst"};
  const std::string ending = EndingOf(path);
  if (ending == "." + format || std::ranges::count(kEndings, ending) == 0) return;
  console.Note(path + " is written as " + format + ", whatever its name says");
}

absl::Status WriteWholeFile(const Context& context, const std::string& path,
                            const std::string& content) {
  if (path == "-") {
    context.console.Write(content);
    return absl::OkStatus();
  }
  const auto output = OutputFile::Open(path, context.options.inputs());
  if (!output.ok()) return output.status();
  return (*output)->Replace(content, context.client.deadline());
}

}  // namespace pathlift::cli
