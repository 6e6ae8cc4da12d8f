#include "client/cli/plan_file.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <system_error>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"

namespace pathlift::cli {
namespace {

constexpr const char* kMagic = "pathlift-plan";

absl::Status WriteText(const std::string& path, int flags, const std::string& text) {
  const int descriptor = open(path.c_str(), flags | O_WRONLY | O_CLOEXEC, 0666);
  if (descriptor < 0) return absl::ErrnoToStatus(errno, path);
  const absl::Cleanup closer = [descriptor] { close(descriptor); };
  errno = ENOSPC;  // For a short write, which sets none.
  const bool written = write(descriptor, text.data(), text.size()) == std::ssize(text);
  return written ? absl::OkStatus() : absl::ErrnoToStatus(errno, path);
}

std::string SpellMark(const Mark& mark) {
  return absl::StrCat("mark ", mark.bytes, " ", mark.lines, " ",
                      absl::Hex(mark.checksum, absl::kZeroPad16), " ",
                      absl::StrJoin(mark.last_path, " "), mark.last_edges.empty() ? "" : " / ",
                      absl::StrJoin(mark.last_edges, " "), "\n");
}

// Up to the first that is torn.
std::vector<Mark> ReadMarks(std::istream& in) {
  std::vector<Mark> marks;
  for (std::string line; std::getline(in >> std::ws, line) && !in.eof();) {
    std::istringstream words(line);
    std::string key;
    Mark mark;
    words >> key >> mark.bytes >> mark.lines >> std::hex >> mark.checksum >> std::dec;
    for (client::Vertex v = 0; words >> v;) mark.last_path.push_back(v);
    words.clear();
    words >> key;
    for (uint32_t edge = 0; words >> edge;) mark.last_edges.push_back(edge);
    const bool onward = mark.bytes > (marks.empty() ? 0 : marks.back().bytes);
    if (!onward || SpellMark(mark) != line + '\n') break;
    marks.push_back(std::move(mark));
  }
  return marks;
}

}  // namespace

std::string PlanFile::PathFor(const std::string& output) {
  std::error_code error;
  if (!std::filesystem::is_symlink(output, error)) return output + ".plan";
  const std::string target = std::filesystem::canonical(output, error);
  return (error ? output : target) + ".plan";
}

absl::StatusOr<std::optional<PlanFile>> PlanFile::Read(const std::string& output) {
  const std::string path = PathFor(output);
  std::ifstream in(path);
  if (!in && errno == ENOENT) return std::nullopt;
  if (!in) return absl::ErrnoToStatus(errno, path);
  const auto field = [&in](const char* name, auto& value) {
    std::string key;
    return in >> key >> value && key == name;
  };
  PlanFile file;
  const bool is_plan = field(kMagic, file.version);
  if (is_plan && file.version > kLatestVersion) {
    return absl::FailedPreconditionError(path + " was written by a newer pathlift");
  }
  if (is_plan && field("graph", file.graph_id) && field("plan", file.plan_id) &&
      field("format", file.output_format)) {
    file.marks = ReadMarks(in);
    return file;
  }
  return absl::DataLossError(path + " is not a plan that pathlift wrote");
}

absl::Status PlanFile::Write(const std::string& output) const {
  const std::string path = PathFor(output);
  const std::string draft = path + ".new";
  std::string text = absl::StrCat(kMagic, " ", std::max(version, 2), "\ngraph ", graph_id,
                                  "\nplan ", plan_id, "\nformat ", output_format, "\n");
  for (const Mark& mark : marks) text += SpellMark(mark);
  absl::Status status = WriteText(draft, O_CREAT | O_TRUNC | O_SYNC, text);
  if (status.ok() && std::rename(draft.c_str(), path.c_str()) != 0) {
    status = absl::ErrnoToStatus(errno, path);
  }
  if (!status.ok()) unlink(draft.c_str());
  return status;
}

absl::Status PlanFile::Append(const std::string& output, const Mark& mark) {
  return WriteText(PathFor(output), O_APPEND, SpellMark(mark));
}

void PlanFile::Remove(const std::string& output) {
  if (Read(output).ok()) unlink(PathFor(output).c_str());
}

}  // namespace pathlift::cli
