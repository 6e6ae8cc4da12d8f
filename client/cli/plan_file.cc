#include "client/cli/plan_file.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <fstream>
#include <iomanip>
#include <sstream>
#include <system_error>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "client/cli/replace_file.h"
#include "client/cli/write_lines.h"

namespace pathlift::cli {
namespace {

constexpr const char* kMagic = "pathlift-plan";
constexpr int kMostKeyBytes = 100;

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
  std::error_code error;
  const std::filesystem::file_status kind = std::filesystem::symlink_status(path, error);
  if (!std::filesystem::exists(kind)) return std::nullopt;
  const absl::Status foreign =
      absl::AlreadyExistsError(path + " is not a plan that pathlift wrote");
  if (!std::filesystem::is_regular_file(kind)) return foreign;
  std::ifstream in(path);
  if (!in) return absl::ErrnoToStatus(errno, path);
  const auto field = [&in](const char* name, auto& value) {
    std::string key;
    return in >> std::setw(kMostKeyBytes) >> key >> value && key == name;
  };
  PlanFile file;
  if (!field(kMagic, file.version)) return foreign;
  if (file.version > kLatestVersion) {
    return absl::FailedPreconditionError(path + " was written by a newer pathlift");
  }
  if (field("graph", file.graph_id) && field("plan", file.plan_id) &&
      field("format", file.output_format)) {
    file.marks = ReadMarks(in);
    return file;
  }
  return absl::DataLossError(path + " is damaged");
}

absl::Status PlanFile::Write(const std::string& output) const {
  const std::string path = PathFor(output);
  std::string text = absl::StrCat(kMagic, " ", std::max(version, 2), "\ngraph ", graph_id,
                                  "\nplan ", plan_id, "\nformat ", output_format, "\n");
  for (const Mark& mark : marks) text += SpellMark(mark);
  return absl::ErrnoToStatus(ReplaceFile(path, text, nullptr), path);
}

bool PlanFile::Append(const std::string& output, const Mark& mark) {
  const int file =
      open(PathFor(output).c_str(), O_WRONLY | O_APPEND | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
  if (file < 0) return false;
  const int error = WriteLines(file, SpellMark(mark));
  close(file);
  return error == 0;
}

absl::Status PlanFile::CheckPlace(const std::string& output) {
  const absl::Status status = Read(output).status();
  const bool ours = absl::IsFailedPrecondition(status) || absl::IsDataLoss(status);
  return ours ? absl::OkStatus() : status;
}

void PlanFile::Remove(const std::string& output) {
  if (CheckPlace(output).ok()) unlink(PathFor(output).c_str());
}

}  // namespace pathlift::cli
