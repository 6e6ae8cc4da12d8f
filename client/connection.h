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
#include <set>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "pathlift/client/types.h"
#include "pathlift/v1/pathlift.grpc.pb.h"

namespace pathlift::client {

struct Connection;

// Uploads one graph, in one call. It can be run any number of times.
using Sender = std::function<absl::StatusOr<Submission>(const Connection&)>;

// What the copies of a client know together.
struct History {
  std::atomic<uint64_t> contacts = 0;  // Rises with each sign that a server is, or just was, there.
  std::mutex mutex;
  std::map<std::string, Sender> senders;   // By graph id, for SubmitOptions::resubmit.
  std::set<std::string> known_undirected;  // Graphs whose upload said that they have no direction.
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
  // UNAVAILABLE, with a message that starts with kNoServer. Other codes are kept.
  absl::Status Explain(const grpc::Status& status) const;
};

inline constexpr char kNoServer[] = "no server answers at ";

// The context of one call.
struct CallContext : grpc::ClientContext {
  explicit CallContext(const Connection& connection) {
    set_deadline(connection.deadline);
    if (!connection.authorization.empty()) AddMetadata("authorization", connection.authorization);
  }
};

// A name may be any bytes, but a protocol buffer's string must be UTF-8.
std::string AsText(const std::string& name);

v1::Query ToProto(const Connection& connection, const std::string& graph_id, const Query& query);

absl::StatusOr<std::vector<std::string>> FetchLabels(const Connection& connection,
                                                     const std::string& graph_id);

}  // namespace pathlift::client

#endif  // PATHLIFT_CLIENT_CONNECTION_H_
