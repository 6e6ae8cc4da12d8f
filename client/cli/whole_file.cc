#include "client/cli/whole_file.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <filesystem>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/ascii.h"
#include "client/read_some.h"

namespace pathlift::cli {

std::string EndingOf(const std::string& path) {
  return absl::AsciiStrToLower(std::filesystem::path(path).extension().string());
}

void NoteMisleadingEnding(Console& console, const std::string& path, const std::string& format) {
  static constexpr std::array kEndings = {".csv",     ".gexf", ".gif",  ".gml", ".gz",
                                          ".jpeg",    ".jpg",  ".json", ".mtx", ".net",
                                          ".parquet", ".zip",  ".zst"};
  const std::string ending = EndingOf(path);
  if (ending == "." + format || std::ranges::count(kEndings, ending) == 0) return;
  console.Note(path + " is written as " + format + ", whatever its name says");
}

absl::StatusOr<std::string> ReadWholeFile(const std::string& path, client::Deadline deadline) {
  const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return absl::ErrnoToStatus(errno, path);
  const absl::Cleanup closer = [descriptor] { close(descriptor); };
  std::string content;
  for (std::string buffer(1 << 16, '\0');;) {
    const absl::StatusOr<size_t> size = client::ReadSome(path, descriptor, buffer, deadline);
    if (!size.ok()) return size.status();
    if (*size == 0) return content;
    content.append(buffer, 0, *size);
  }
}

absl::StatusOr<std::unique_ptr<OutputFile>> OpenOutput(const Options& options,
                                                       const std::string& path) {
  const std::string ending = EndingOf(path);
  if ((ending == ".xls" || ending == ".xlsx") && !options.resumes_version_2) {
    return absl::InvalidArgumentError(
        path + " would be no workbook; for a spreadsheet, give --output a name that ends in .csv");
  }
  return OutputFile::Open(path, options.inputs());
}

absl::Status WriteWholeFile(const Context& context, const std::string& path,
                            const std::string& content) {
  if (path == "-") {
    context.console.Write(content);
    return absl::OkStatus();
  }
  const auto output = OpenOutput(context.options, path);
  if (!output.ok()) return output.status();
  return (*output)->Replace(content, context.client.deadline());
}

}  // namespace pathlift::cli
