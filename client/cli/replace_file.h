#ifndef PATHLIFT_CLIENT_CLI_REPLACE_FILE_H_
#define PATHLIFT_CLIENT_CLI_REPLACE_FILE_H_

#include <sys/stat.h>

#include <string>
#include <string_view>

namespace pathlift::cli {

// Puts a new file with this content in the place of `path`, in one step and durably. It gets the
// owner and mode of `like`, unless that is null. Returns 0, or the error number and then nothing
// has changed. The content goes through a draft with a random name, so no other file is touched and
// no link is followed.
int ReplaceFile(const std::string& path, std::string_view content, const struct stat* like);

}  // namespace pathlift::cli

#endif  // PATHLIFT_CLIENT_CLI_REPLACE_FILE_H_
