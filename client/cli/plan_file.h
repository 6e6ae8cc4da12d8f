// FILE.plan, beside an output FILE, says which stream FILE is the beginning of, and what is known
// to have been written:
//
//   pathlift-plan 3
//   graph graphs/3fa9…
//   plan 2/none/9f2c41d07a3b55e1
//   format tsv
//   mark 81920 4096 5e1c9a0b77d2f310 7 3 2 9       bytes, lines, checksum, last path
//   mark 163840 8192 0b77d2f3105e1c9a 7 5 2 8
//
// Where parallel edges are told apart, a mark goes on with a slash and the last path's edges.
// Marks are appended as the listing goes on, so a crash may tear the last.
//
// The version also says how the output is spelled, so a listing keeps the one that it began with:
//
//   1   has no marks. It becomes 2 when it gets some
//   2   edges are numbered 1, 2, 3 and so on, and no label in TSV has a ' put before it
//   3   edges have the numbers of their rows

#ifndef PATHLIFT_CLIENT_CLI_PLAN_FILE_H_
#define PATHLIFT_CLIENT_CLI_PLAN_FILE_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "pathlift/client/types.h"

namespace pathlift::cli {

// A place between two lines of the output.
struct Mark {
  uint64_t bytes = 0;  // These three are of all that comes before it.
  uint64_t lines = 0;
  uint64_t checksum = 0;
  std::vector<client::Vertex> last_path = {};
  std::vector<uint32_t> last_edges = {};
};

struct PlanFile {
  static constexpr int kLatestVersion = 3;

  std::string graph_id;
  std::string plan_id;
  std::string output_format;
  std::vector<Mark> marks = {};  // In the order of the output.
  int version = kLatestVersion;

  // Beside the file itself, if `output` is a link such as /dev/stdout.
  static std::string PathFor(const std::string& output);

  // Nothing if there is no such file. ALREADY_EXISTS if something else has its name, even a link to
  // a plan file; FAILED_PRECONDITION for a later version; DATA_LOSS if it is damaged.
  static absl::StatusOr<std::optional<PlanFile>> Read(const std::string& output);
  // Replaces it in one step, and durably.
  absl::Status Write(const std::string& output) const;
  // Does not wait for the disk. After a failure, Write must come before the next Append.
  static bool Append(const std::string& output, const Mark& mark);
  // Fails if anything but a plan file has its name.
  static absl::Status CheckPlace(const std::string& output);
  // Leaves a file of that name alone unless it is a plan.
  static void Remove(const std::string& output);
};

}  // namespace pathlift::cli

#endif  // PATHLIFT_CLIENT_CLI_PLAN_FILE_H_
