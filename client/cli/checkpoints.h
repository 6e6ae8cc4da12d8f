// Keeps a listing's output file and its plan file in step, so that --resume can trust the file.
//
// About once a second the plan file gets a mark: a length, the checksum up to there, and the path
// that ends there. A crash leaves the output ahead of its last mark, or behind it:
//
//   output   |=========|=========|======..         :
//                    mark      mark    ^         a mark that is not reached
//                                      end of the last whole line
//            \____ checksums ____/\____/
//                                replayed
//
// Resuming reads the whole file, and checks every mark that it reaches. The stream then starts at
// the last of those, and its first lines are compared with the rest of the file in place of being
// written. So every byte that is kept has been checked, and a file that fails is left as it is.

#ifndef PATHLIFT_CLIENT_CLI_CHECKPOINTS_H_
#define PATHLIFT_CLIENT_CLI_CHECKPOINTS_H_

#include <chrono>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "client/cli/console.h"
#include "client/cli/output_file.h"
#include "client/cli/plan_file.h"

struct XXH3_state_s;

namespace pathlift::cli {

// FAILED_PRECONDITION, with the file's name.
absl::Status CannotResume(const OutputFile& file, const std::string& why);

// One thread at a time.
class Checkpoints {
 public:
  // For a plan file without marks. Checks the first whole line against the plan, and gives the
  // vertices of the last. The lines come without their line breaks.
  using EndsReader = std::function<absl::StatusOr<std::vector<client::Vertex>>(
      const std::string& plan_id, std::string_view first, std::string_view last)>;

  // `plan` has the graph, the format and the version.
  Checkpoints(OutputFile& file, Console& console, PlanFile plan);

  // For --resume. Reads the file and its plan, and changes neither. FAILED_PRECONDITION if they are
  // not of this graph and format, or do not agree. Whether they are of this query, only the server
  // can tell.
  absl::Status Recover(const EndsReader& read_ends);
  // Where the stream has to start. Nothing for a file that is empty.
  std::optional<client::ResumePoint> start() const;
  // The whole lines that the file holds: those before the start, and all.
  uint64_t lines_before() const { return lines_before_; }
  uint64_t lines_held() const { return lines_held_; }

  // Call it before the first line passes. If no line is held, the file must be empty by
  // then, and a failure means that it has no plan.
  absl::Status Begin(const std::string& plan_id);
  // Takes the stream's next whole lines, and returns those that have to be written.
  std::string_view Pass(std::string_view text);
  // Says that `lines` more have passed, which end with `last_path`. Fails once the file has been
  // found to differ from the stream.
  absl::Status Reach(uint64_t lines, std::span<const client::Vertex> last_path,
                     std::span<const uint32_t> last_edges);
  // Sets a last mark. `ended` is whether the stream came to its end or its limit.
  absl::Status Finish(bool ended);

 private:
  using Checksum = std::unique_ptr<XXH3_state_s, void (*)(XXH3_state_s*)>;

  static Checksum NewChecksum();
  absl::Status ReadPlan();
  // Follows the file from `here_`, and moves that to the last mark that it reaches.
  absl::Status CheckMarks();
  absl::Status TrustEnds(const EndsReader& read_ends);
  void SetMark();

  OutputFile& file_;
  Console& console_;
  PlanFile plan_;
  Mark here_;          // How far the stream has come, but for its checksum,
  Checksum checksum_;  // which is here.
  uint64_t lines_before_ = 0;
  uint64_t lines_held_ = 0;
  uint64_t bytes_held_ = 0;  // In whole lines.
  absl::Status failure_;
  bool appendable_ = false;  // Whether the plan file is as `plan_` says.
  std::chrono::steady_clock::time_point next_mark_;
};

}  // namespace pathlift::cli

#endif  // PATHLIFT_CLIENT_CLI_CHECKPOINTS_H_
