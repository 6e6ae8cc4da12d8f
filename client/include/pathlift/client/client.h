#ifndef PATHLIFT_CLIENT_CLIENT_H_
#define PATHLIFT_CLIENT_CLIENT_H_

// The C++ client of a Pathlift server. Link with pathlift::client.
//
//   Client client("127.0.0.1:7461");
//   absl::StatusOr<Submission> stored = client.SubmitFile("friends.edges");
//   if (!stored.ok()) return stored.status();
//   auto stream = client.StreamPathBatches(stored->graph.id, {.lengths = Lengths::Exactly(5)});
//   while (const PathBatch* batch = stream->Next()) {
//     batch->ForEach([](std::span<const Vertex> path) { ... });
//   }
//   return stream->Finish().status();

#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "pathlift/client/connection_options.h"
#include "pathlift/client/feed.h"
#include "pathlift/client/stream.h"
#include "pathlift/client/totals.h"
#include "pathlift/client/types.h"

namespace pathlift::client {

struct Connection;

// The key of a payload of an error whose message names options: the API's field for the first of
// them, such as "max_gap".
inline constexpr char kFieldPayload[] = "pathlift-field";

// Thread-safe and cheap to copy; copies share a connection. Errors carry the server's status code.
// Every call but CheckHealth is tried again if its server is lost or busy: see Patience.
class Client {
 public:
  // `address` is HOST:PORT or unix:PATH. The first call connects, or fails with UNAVAILABLE.
  explicit Client(const std::string& address);
  // The same with TLS or a token. It fails only on the options and their files.
  static absl::StatusOr<Client> Connect(const std::string& address,
                                        const ConnectionOptions& options);

  // OK if the server is ready, and UNAVAILABLE if it is away or stopping. Needs no credentials.
  absl::Status CheckHealth() const;

  // A copy whose calls and streams all end by then, with DEADLINE_EXCEEDED.
  Client WithDeadline(Deadline deadline) const;
  Deadline deadline() const;
  // A copy that waits otherwise for a server that is lost or busy.
  Client WithPatience(Patience patience) const;

  // Uploads a graph file, which the server parses. A failed upload stores nothing.
  absl::StatusOr<Submission> SubmitFile(const std::string& path,
                                        const SubmitOptions& options = {}) const;
  // The same for the rest of an open file or pipe, and for bytes. Errors call them `name`.
  absl::StatusOr<Submission> SubmitDescriptor(const std::string& name, int descriptor,
                                              const SubmitOptions& options = {}) const;
  absl::StatusOr<Submission> SubmitBytes(const std::string& name, std::string_view bytes,
                                         const SubmitOptions& options = {}) const;
  // Keeps the vertex numbers. Labels must be distinct UTF-8, and not empty.
  absl::StatusOr<Submission> SubmitEdges(const EdgeList& graph,
                                         const SubmitOptions& options = {}) const;

  absl::StatusOr<GraphInfo> GetGraph(const std::string& graph_id) const;
  absl::StatusOr<Components> GetComponents(const std::string& graph_id) const;
  // All graphs, in the order of their ids.
  absl::StatusOr<std::vector<GraphInfo>> ListGraphs() const;
  absl::Status DeleteGraph(const std::string& graph_id) const;

  // All labels, by vertex number. For a small answer, StreamOptions::include_new_labels is cheaper.
  absl::StatusOr<std::vector<std::string>> GetLabels(const std::string& graph_id) const;
  absl::StatusOr<EdgeList> ExportGraph(const std::string& graph_id) const;

  absl::StatusOr<KernelInfo> BuildKernel(const std::string& graph_id, const Query& query,
                                         bool include_candidates = false) const;
  // The query's kernel, numbered anew. For the direct search that is the whole graph.
  absl::StatusOr<EdgeList> ExportKernel(const std::string& graph_id, const Query& query) const;
  // The graph, or a query's kernel, as the bytes of a file: "edge-list", "graphml" or "dot".
  absl::StatusOr<std::string> ExportFile(const std::string& graph_id, const std::string& format,
                                         const std::optional<Query>& kernel_query = {}) const;
  // RESOURCE_EXHAUSTED if the graph is too large to draw.
  absl::StatusOr<Drawing> DrawGraph(const std::string& graph_id,
                                    const DrawOptions& options = {}) const;

  // The same paths in the same order: one at a time, or far faster in batches. Never null; a
  // stream that fails to start has no items, and its Finish says why.
  std::unique_ptr<PathStream> StreamPaths(const std::string& graph_id, const Query& query,
                                          const StreamOptions& options = {}) const;
  std::unique_ptr<BatchStream> StreamPathBatches(const std::string& graph_id, const Query& query,
                                                 const StreamOptions& options = {}) const;

  // The lifts of the solutions, in turn. They must fit into one request of 4 MiB.
  std::unique_ptr<PathStream> LiftSolutions(const std::string& graph_id, const Query& query,
                                            std::span<const KernelSolution> solutions,
                                            const StreamOptions& options = {}) const;
  // Uniform and independent; none if there is no solution.
  std::unique_ptr<PathStream> SamplePaths(const std::string& graph_id, const Query& query,
                                          Sampling sampling,
                                          const StreamOptions& options = {}) const;
  // The stream's one item is the whole count. There is never a partial one.
  std::unique_ptr<CountStream> CountPaths(const std::string& graph_id, const Query& query,
                                          CountBy by = CountBy::kTotal,
                                          const StreamOptions& options = {}) const;
  // The table of the query's grouping, in chunks: at least one, which may have no rows.
  std::unique_ptr<GroupStream> CountGroups(const std::string& graph_id, const Query& query,
                                           const StreamOptions& options = {}) const;
  // For what cannot be counted. The stream has one item.
  std::unique_ptr<EstimateStream> EstimateCount(const std::string& graph_id, const Query& query,
                                                Estimating estimating,
                                                const StreamOptions& options = {}) const;

  // Each cycle of a feed of edges, as its last row is written. Nothing is stored. Never null.
  std::unique_ptr<Feed> Watch(const WatchOptions& options) const;

 private:
  explicit Client(Connection connection);

  std::shared_ptr<const Connection> connection_;
};

}  // namespace pathlift::client

#endif  // PATHLIFT_CLIENT_CLIENT_H_
