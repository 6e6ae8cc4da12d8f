#include "client/cli/checkpoints.h"

#include <xxhash.h>

#include <algorithm>
#include <new>
#include <utility>

#include "absl/strings/str_cat.h"

namespace pathlift::cli {
namespace {

constexpr size_t kBlockBytes = 1 << 20;
constexpr size_t kSectorBytes = 512;
constexpr std::chrono::seconds kMarkInterval(1);
constexpr size_t kMostMarks = 100;

// Gives the file's text from `from` up to `to` to `take`, a block at a time, and returns where it
// ended. A loss of power can leave zeros, up to the end of a sector at least, for what was not yet
// on the disk. The text ends at such a hole.
template <typename Take>
absl::StatusOr<uint64_t> Scan(const OutputFile& file, uint64_t from, uint64_t to, Take take) {
  for (to = std::min(to, file.size()); from < to;) {
    const absl::StatusOr<std::string> block =
        file.Read(from, std::min<uint64_t>(kBlockBytes, to - from));
    if (!block.ok()) return block.status();
    const std::string_view text = std::string_view(*block).substr(0, block->find('\0'));
    take(from, text);
    from += text.size();
    if (text.size() == block->size()) continue;
    const absl::StatusOr<std::string> hole =
        file.Read(from, std::min<uint64_t>(kSectorBytes - from % kSectorBytes, file.size() - from));
    if (!hole.ok()) return hole.status();
    if (hole->find_first_not_of('\0') == std::string::npos) break;
    return CannotResume(file,
                        absl::StrCat("byte ", from, " is not text; something else has written it"));
  }
  return from;
}

// Keeps the last mark, and others that each at least halve the distance to it.
void Thin(std::vector<Mark>& marks) {
  const uint64_t end = marks.back().bytes;
  std::vector<Mark> kept;
  for (Mark& mark : marks) {
    const uint64_t last = kept.empty() ? 0 : kept.back().bytes;
    if (mark.bytes - last >= end - mark.bytes) kept.push_back(std::move(mark));
  }
  marks = std::move(kept);
}

}  // namespace

absl::Status CannotResume(const OutputFile& file, const std::string& why) {
  return absl::FailedPreconditionError(absl::StrCat("cannot resume ", file.path(), ": ", why));
}

Checkpoints::Checksum Checkpoints::NewChecksum() {
  Checksum checksum(XXH3_createState(), [](XXH3_state_t* state) { XXH3_freeState(state); });
  if (checksum == nullptr) throw std::bad_alloc();
  XXH3_64bits_reset(checksum.get());
  return checksum;
}

Checkpoints::Checkpoints(OutputFile& file, Console& console, PlanFile plan)
    : file_(file), console_(console), plan_(std::move(plan)), checksum_(NewChecksum()) {}

absl::Status Checkpoints::Recover(const EndsReader& read_ends) {
  if (!file_.regular()) return CannotResume(file_, "it is not a regular file");
  if (file_.size() == 0) return absl::OkStatus();
  absl::Status status = ReadPlan();
  if (status.ok()) status = CheckMarks();
  if (!status.ok()) return status;

  bytes_held_ = here_.bytes;
  lines_held_ = here_.lines;
  status = Scan(file_, here_.bytes, UINT64_MAX, [this](uint64_t at, std::string_view text) {
             lines_held_ += std::ranges::count(text, '\n');
             if (const size_t last = text.rfind('\n'); last != text.npos)
               bytes_held_ = at + last + 1;
           }).status();
  if (status.ok() && plan_.version == 1 && lines_held_ != 0) status = TrustEnds(read_ends);
  lines_before_ = here_.lines;
  return status;
}

absl::Status Checkpoints::ReadPlan() {
  absl::StatusOr<std::optional<PlanFile>> read = PlanFile::Read(file_.path());
  if (!read.ok()) return CannotResume(file_, std::string(read.status().message()));
  std::optional<PlanFile>& plan = *read;
  if (!plan) {
    return CannotResume(file_, "there is no " + PlanFile::PathFor(file_.path()) +
                                   " to say what it holds (--jobs and > write none)");
  }
  if (plan->graph_id != plan_.graph_id) {
    const char* const hint =
        "; before version 0.3.0, a file's arcs were read as with --undirected by default";
    return CannotResume(
        file_, "it is from another graph, " + plan->graph_id + (plan->version < 3 ? hint : ""));
  }
  if (plan->output_format != plan_.output_format) {
    return CannotResume(file_, "it was written with --output-format " + plan->output_format);
  }
  plan_ = *std::move(plan);
  return absl::OkStatus();
}

absl::Status Checkpoints::CheckMarks() {
  const Checksum ahead = NewChecksum();
  size_t reached = 0;
  for (const Mark& mark : plan_.marks) {
    const absl::StatusOr<uint64_t> end =
        Scan(file_, here_.bytes, mark.bytes, [&](uint64_t /*at*/, std::string_view text) {
          XXH3_64bits_update(ahead.get(), text.data(), text.size());
        });
    if (!end.ok()) return end.status();
    if (*end != mark.bytes) break;
    if (XXH3_64bits_digest(ahead.get()) != mark.checksum) {
      return CannotResume(file_, absl::StrCat("something else has changed it, in lines ",
                                              here_.lines + 1, " to ", mark.lines));
    }
    XXH3_copyState(checksum_.get(), ahead.get());
    here_ = mark;
    ++reached;
  }
  plan_.marks.resize(reached);
  return absl::OkStatus();
}

// With a plan file of version 1, the listing goes on after its last whole line. Replaying all of it
// could take days.
absl::Status Checkpoints::TrustEnds(const EndsReader& read_ends) {
  uint64_t first_end = UINT64_MAX;
  uint64_t last_start = 0;
  absl::Status status = Scan(file_, 0, bytes_held_ - 1, [&](uint64_t at, std::string_view text) {
                          XXH3_64bits_update(checksum_.get(), text.data(), text.size());
                          if (text.find('\n') == text.npos) return;
                          first_end = std::min(first_end, at + text.find('\n'));
                          last_start = at + text.rfind('\n') + 1;
                        }).status();
  XXH3_64bits_update(checksum_.get(), "\n", 1);
  const absl::StatusOr<std::string> first = file_.Read(0, std::min(first_end, bytes_held_ - 1));
  const absl::StatusOr<std::string> last = file_.Read(last_start, bytes_held_ - 1 - last_start);
  status.Update(first.status());
  status.Update(last.status());
  if (!status.ok()) return status;
  absl::StatusOr<std::vector<client::Vertex>> path = read_ends(plan_.plan_id, *first, *last);
  if (absl::IsFailedPrecondition(path.status()))
    return CannotResume(file_, std::string(path.status().message()));
  if (!path.ok()) return path.status();
  here_ = {bytes_held_, lines_held_, XXH3_64bits_digest(checksum_.get()), *std::move(path)};
  plan_.marks = {here_};
  return absl::OkStatus();
}

std::optional<client::ResumePoint> Checkpoints::start() const {
  if (plan_.plan_id.empty()) return std::nullopt;
  return client::ResumePoint{plan_.plan_id, here_.last_path, here_.last_edges};
}

absl::Status Checkpoints::Begin(const std::string& plan_id) {
  plan_.plan_id = plan_id;
  next_mark_ = std::chrono::steady_clock::now() + kMarkInterval;
  if (lines_held_ != 0) {
    return here_.bytes == bytes_held_ ? file_.CutTo(bytes_held_) : absl::OkStatus();
  }
  absl::Status status = plan_.Write(file_.path());
  appendable_ = status.ok();
  return status;
}

std::string_view Checkpoints::Pass(std::string_view text) {
  if (!failure_.ok()) return {};
  XXH3_64bits_update(checksum_.get(), text.data(), text.size());
  const uint64_t at = std::exchange(here_.bytes, here_.bytes + text.size());
  if (at >= bytes_held_) return text;

  const std::string_view expected = text.substr(0, bytes_held_ - at);
  if (const absl::StatusOr<std::string> held = file_.Read(at, expected.size()); !held.ok()) {
    failure_ = held.status();
  } else if (*held != expected) {
    const uint64_t wrong = at + (std::ranges::mismatch(*held, expected).in1 - held->begin());
    failure_ = CannotResume(file_, absl::StrCat("it differs from this query's answer after ", wrong,
                                                " bytes; something else has written it"));
  } else if (here_.bytes >= bytes_held_) {
    failure_ = file_.CutTo(bytes_held_);
  }
  return failure_.ok() ? text.substr(expected.size()) : std::string_view();
}

absl::Status Checkpoints::Reach(uint64_t lines, std::span<const client::Vertex> last_path,
                                std::span<const uint32_t> last_edges) {
  here_.lines += lines;
  here_.last_path.assign(last_path.begin(), last_path.end());
  here_.last_edges.assign(last_edges.begin(), last_edges.end());
  if (std::chrono::steady_clock::now() >= next_mark_) SetMark();
  return failure_;
}

absl::Status Checkpoints::Finish(bool ended) {
  SetMark();
  if (!failure_.ok() || !ended || here_.bytes >= bytes_held_) return failure_;
  return CannotResume(file_,
                      "it holds more than this query's answer; something else has written it");
}

// Without the mark, resuming only replays more. So a failure, as on a full disk, is none of the
// listing.
void Checkpoints::SetMark() {
  console_.Flush().IgnoreError();  // It is reported later, and closes the console now.
  next_mark_ = std::chrono::steady_clock::now() + kMarkInterval;
  if (!failure_.ok() || here_.bytes < bytes_held_ || here_.lines == 0 || console_.closed()) return;
  here_.checksum = XXH3_64bits_digest(checksum_.get());
  if (plan_.marks.empty() || plan_.marks.back().bytes != here_.bytes) {
    plan_.marks.push_back(here_);
  } else if (plan_.version != 1) {
    return;
  }
  if (appendable_ && plan_.marks.size() <= kMostMarks) {
    appendable_ = PlanFile::Append(file_.path(), here_);
    return;
  }
  Thin(plan_.marks);
  appendable_ = plan_.Write(file_.path()).ok();
  if (appendable_ && plan_.version == 1) plan_.version = 2;
}

}  // namespace pathlift::cli
