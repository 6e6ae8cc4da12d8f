#ifndef PATHLIFT_SERVER_SERVICE_GATE_NAMED_OPTIONS_H_
#define PATHLIFT_SERVER_SERVICE_GATE_NAMED_OPTIONS_H_

// Messages name options as the command line does. Other clients have other spellings, so they are
// told where each option stands in a message, which field of the API it is, and any value:
//
//   --same-time needs --time, or --parallel each
//   0 11 same_time true     18 24 time     29 44 parallel each

#include <grpcpp/server_context.h>

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace pathlift::rpc {

struct NamedOption {
  size_t start;  // In bytes. The range has the value too.
  size_t end;
  std::string field;
  std::string value;  // Empty if the message gives none; "true" or "false" for a switch.

  // As above, for the metadata `pathlift-options-bin`.
  std::string ToString() const;
};

// In order. Text in single quotes is the user's own, and names none. Nor do the server's own flags.
std::vector<NamedOption> NamedOptions(std::string_view message);

// Tells them in the trailing metadata, which has those of one message.
void AddOptionMetadata(std::string_view message, grpc::ServerContext& context);

}  // namespace pathlift::rpc

#endif  // PATHLIFT_SERVER_SERVICE_GATE_NAMED_OPTIONS_H_
