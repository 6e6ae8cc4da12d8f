#ifndef PATHLIFT_CLIENT_CLI_WHOLE_FILE_H_
#define PATHLIFT_CLIENT_CLI_WHOLE_FILE_H_

#include <memory>
#include <string>

#include "absl/status/status.h"
#include "client/cli/commands.h"
#include "client/cli/output_file.h"

namespace pathlift::cli {

// In lower case and with its dot: ".svg" for "a/b.SVG". Empty if there is none.
std::string EndingOf(const std::string& path);

// Says so if `path` is named like a well-known format other than the one that it gets.
void NoteMisleadingEnding(Console& console, const std::string& path, const std::string& format);

absl::StatusOr<std::string> ReadWholeFile(const std::string& path, client::Deadline deadline);

// Refuses what OutputFile does, and the name of a workbook.
absl::StatusOr<std::unique_ptr<OutputFile>> OpenOutput(const Options& options,
                                                       const std::string& path);

// Gives the file all of `content` or none, unless OpenOutput refuses it. "-" is stdout.
absl::Status WriteWholeFile(const Context& context, const std::string& path,
                            const std::string& content);

}  // namespace pathlift::cli

#endif  // PATHLIFT_CLIENT_CLI_WHOLE_FILE_H_
