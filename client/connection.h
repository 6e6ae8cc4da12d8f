#ifndef PATHLIFT_CLIENT_CONNECTION_H_
#define PATHLIFT_CLIENT_CONNECTION_H_

// Internal to the client library: what its calls share.

#include <grpcpp/channel.h>

#include <atomic>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "pathlift/client/types.h"
#include "pathlift/v1/pathlift.grpc.pb.h"

namespace pathlift::client {

// Any thread may call it any number of times. gRPC then runs until the process ends.
void StartGrpc();

struct Connection;

// Uploads one graph, in one call. It can be run any number of times.
using Sender = std::function<absl::StatusOr<Submission>(const Connection&)>;

// What a client remembers of a graph that it has uploaded.
struct UploadFacts {
  Sender send;                    // With SubmitOptions::resubmit.
  bool known_undirected = false;  // These three are for its queries.
  std::string file_name;
  std::string vertex_file_name;
};

// What the copies of a client know together.
struct History {
  // Empty ones if it has not uploaded the graph.
  UploadFacts FactsOf(const std::string& graph_id) {
    const std::scoped_lock lock(mutex);
    const auto entry = uploads.find(graph_id);
    return entry != uploads.end() ? entry->second : UploadFacts();
  }

  std::atomic<uint64_t> contacts = 0;  // Rises with each sign that a server is, or just was, there.
  std::mutex mutex;
  std::map<std::string, UploadFacts> uploads;  // By graph id.
};

struct Connection {
  std::string address;
  std::shared_ptr<grpc::Channel> channel;
  std::shared_ptr<v1::PathliftService::Stub> stub;
  bool tls = false;
  std::string authorization = {};  // That header of each call, or empty.
  Deadline deadline = kNoDeadline;
  Patience patience = {};
  std::shared_ptr<History> history = std::make_shared<History>();

  // The end of a call that the client has not cancelled. All ways of losing the server become
  // UNAVAILABLE, and success is checked by CheckVersion. Other codes are kept. A failure that is
  // worth repeating has the payload of refusals.h, with one of its values or of the next two.
  absl::Status Explain(const grpc::Status& status, const grpc::ClientContext& context) const;
};

inline constexpr char kLost[] = "lost";
inline constexpr char kStalled[] = "stalled";

// UNIMPLEMENTED if the server is older than this library, since it would ignore the fields that it
// does not know. The call's initial metadata must have come.
absl::Status CheckVersion(const grpc::ClientContext& context);

// The first value that a key has, or empty.
std::string ValueOf(const std::multimap<grpc::string_ref, grpc::string_ref>& metadata,
                    const char* key);

// The context of one call.
struct CallContext : grpc::ClientContext {
  explicit CallContext(const Connection& connection) {
    set_deadline(connection.deadline);
    if (!connection.authorization.empty()) AddMetadata("authorization", connection.authorization);
  }
};

// A name may be any bytes, but a protocol buffer's string must be UTF-8.
std::string AsText(const std::string& name);

v1::Rules ToProto(const Rules& rules);
v1::ReadOptions ToProto(const SubmitOptions& options);
v1::Query ToProto(const Connection& connection, const std::string& graph_id, const Query& query);

}  // namespace pathlift::client

#endif  // PATHLIFT_CLIENT_CONNECTION_H_
