#ifndef PATHLIFT_CLIENT_CLI_SUGGEST_H_
#define PATHLIFT_CLIENT_CLI_SUGGEST_H_

#include <string>
#include <vector>

namespace pathlift::cli {

// The command or option among `known` that `typed` was probably meant to be, or nothing: one that
// other tools call so, that is a slip or two of the fingers away, or that begins with it.
std::string Suggest(const std::string& typed, const std::vector<std::string>& known);

}  // namespace pathlift::cli

#endif  // PATHLIFT_CLIENT_CLI_SUGGEST_H_
