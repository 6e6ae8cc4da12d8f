#ifndef PATHLIFT_CLIENT_CLI_OPTIONS_H_
#define PATHLIFT_CLIENT_CLI_OPTIONS_H_

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "client/cli/spelling.h"
#include "pathlift/client/connection_options.h"
#include "pathlift/client/types.h"

namespace pathlift::cli {

enum class Delivery : uint8_t { kAuto, kEach, kBatch };

// What the command line asks for. Each command reads the fields that it has flags for.
struct Options {
  std::string graph;   // A file, "-" or an id.
  std::string server;  // Empty for a private one.
  client::ConnectionOptions connection;
  client::SubmitOptions reading;
  client::Query query;
  std::optional<std::string> modulator_file;
  std::optional<std::string> vertex_file;
  // With a label on each line, for the query's sources, targets and avoided vertices.
  std::optional<std::string> from_file;
  std::optional<std::string> to_file;
  std::optional<std::string> avoid_file;
  std::optional<std::string> pairs_file;
  std::optional<std::chrono::nanoseconds> timeout;
  client::Patience patience;  // For a named server.
  std::optional<std::string> pin_file;
  std::optional<uint64_t> limit;
  Delivery delivery = Delivery::kAuto;
  client::CountBy by = client::CountBy::kTotal;
  bool counts_feed = false;
  bool estimate = false;
  uint32_t effort = 1;
  uint64_t sample_size = 0;
  std::optional<uint64_t> seed;
  std::optional<std::string> output;
  std::optional<std::string> export_format;
  client::DrawOptions drawing;  // Without the query and the path.
  std::string drawn_path;
  bool json = false;
  bool verbose = false;
  std::optional<OutputFormat> output_format;
  bool resume = false;
  bool resumes_version_2 = false;  // The output has a plan file of version 2 or less.
  uint32_t jobs = 0;               // 0 unless given.

  bool has_groups() const { return pairs_file || query.grouping != client::Grouping(); }
  bool hops() const { return output_format == OutputFormat::kHops; }
  bool writes_file() const { return output && *output != "-"; }
  // The files that the command may read, which --output must not name.
  std::vector<std::string> inputs() const {
    return {graph,
            "-",
            modulator_file.value_or("-"),
            pin_file.value_or("-"),
            vertex_file.value_or("-"),
            from_file.value_or("-"),
            to_file.value_or("-"),
            avoid_file.value_or("-"),
            pairs_file.value_or("-"),
            connection.ca_file,
            connection.cert_file,
            connection.key_file,
            connection.token_file};
  }
  // Of solutions: as asked for, or else by the name of the output.
  OutputFormat format() const;
};

// Lengths as -k spells them: 6, 4..8, 6.. or ..8. The last has a `min` of kShortest, which stands
// for 2 vertices or the shortest cycle until the whole command line is known.
inline constexpr uint32_t kShortest = 0;
absl::StatusOr<client::Lengths> ParseLengths(const std::string& text);
std::string Spell(const client::Lengths& lengths);

// Decimal digits only: no sign, and no octal for a leading zero.
absl::StatusOr<uint64_t> ParseCount(const std::string& text);

// Seconds, or numbers with units: 10, 1.5s, 200ms, 5m, 1h30m. More than zero.
absl::StatusOr<std::chrono::nanoseconds> ParseTimeout(const std::string& text);
// The same, or 0.
absl::StatusOr<std::chrono::milliseconds> ParseWait(const std::string& text);
std::string Spell(std::chrono::nanoseconds duration);

absl::StatusOr<std::string> ParseKernel(const std::string& text);
absl::StatusOr<OutputFormat> ParseOutputFormat(const std::string& text);
absl::StatusOr<client::Shard> ParseShard(const std::string& text);
absl::StatusOr<uint32_t> ParseJobs(const std::string& text);
absl::StatusOr<Delivery> ParseDelivery(const std::string& text);
absl::StatusOr<std::vector<std::string>> ParseKeys(const std::string& text);
absl::StatusOr<std::string> ParseExportFormat(const std::string& text);

// Two names or numbers: Source,Target or 2,3.
absl::StatusOr<std::vector<std::string>> ParseColumns(const std::string& text);
// Names or numbers between commas.
absl::StatusOr<std::vector<std::string>> ParseNames(const std::string& text);
// The labels of an edge's ends, as two fields of CSV: a,b or "Paris, TX",Dallas.
absl::StatusOr<std::pair<std::string, std::string>> ParseEdge(const std::string& text);
// Without a line break at its end.
absl::StatusOr<std::string> ParsePath(const std::string& text);

// Under groups, --limit is that of each. A count by just the length, the vertex or the edge needs
// no groups.
void SettleGroups(Options& options);

// Refuses flags that cannot go together.
absl::Status CheckUsage(const Options& options);

}  // namespace pathlift::cli

#endif  // PATHLIFT_CLIENT_CLI_OPTIONS_H_
