#include "client/cli/resumption.h"

#include <algorithm>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "absl/strings/str_cat.h"
#include "client/cli/plan_file.h"

namespace pathlift::cli {
namespace {

constexpr size_t kBlockBytes = 1 << 20;

absl::Status CannotResume(const OutputFile& file, const std::string& why) {
  return absl::FailedPreconditionError(absl::StrCat("cannot resume ", file.path(), ": ", why));
}

// The offset after the last line break before `end`, or 0.
absl::StatusOr<uint64_t> LineStart(const OutputFile& file, uint64_t end) {
  while (end > 0) {
    const size_t size = std::min<uint64_t>(end, kBlockBytes);
    end -= size;
    const absl::StatusOr<std::string> block = file.Read(end, size);
    if (!block.ok()) return block.status();
    if (const size_t at = block->rfind('\n'); at != std::string::npos) return end + at + 1;
  }
  return 0;
}

absl::StatusOr<std::vector<client::Vertex>> ParseLine(const OutputFile& file, std::string_view line,
                                                      OutputFormat format,
                                                      const std::vector<std::string>& labels) {
  const std::vector<std::string_view> fields = SplitLine(format, line);
  std::unordered_map<std::string_view, std::vector<client::Vertex>> bearers;
  for (const std::string_view field : fields) bearers[field];
  for (client::Vertex v = 0; v < labels.size(); ++v) {
    std::string field;
    AppendField(format, labels[v], field);
    const auto entry = bearers.find(field);
    if (entry != bearers.end()) entry->second.push_back(v);
  }
  std::vector<client::Vertex> path;
  for (const std::string_view field : fields) {
    const std::vector<client::Vertex>& vertices = bearers[field];
    if (vertices.size() > 1) {
      return CannotResume(file, absl::StrCat("two labels are both spelled ", std::string(field),
                                             "; --output-format jsonl tells them apart"));
    }
    if (!vertices.empty()) path.push_back(vertices.front());
  }
  if (!path.empty() && path.size() == fields.size()) return path;
  return CannotResume(file, "its last whole line is not a path of this graph");
}

absl::StatusOr<std::string> CheckedPlan(const OutputFile& file, const std::string& graph_id,
                                        OutputFormat format) {
  const absl::StatusOr<std::optional<PlanFile>> read = PlanFile::Read(file.path());
  if (!read.ok()) return CannotResume(file, std::string(read.status().message()));
  const std::optional<PlanFile>& plan = *read;
  if (!plan) {
    return CannotResume(file, "there is no " + PlanFile::PathFor(file.path()) +
                                  " to say what it holds (--jobs and > write none)");
  }
  if (plan->graph_id != graph_id) {
    return CannotResume(file, "it is from another graph, " + plan->graph_id);
  }
  if (plan->output_format != Name(format)) {
    return CannotResume(file, "it was written with --output-format " + plan->output_format);
  }
  return plan->plan_id;
}

}  // namespace

absl::StatusOr<Resumption> Resumption::Find(const OutputFile& file, const std::string& graph_id,
                                            OutputFormat format,
                                            const std::vector<std::string>& labels) {
  if (!file.regular()) return CannotResume(file, "it is not a regular file");
  if (file.size() == 0) return Resumption();
  const absl::StatusOr<std::string> plan = CheckedPlan(file, graph_id, format);
  if (!plan.ok()) return plan.status();
  const absl::StatusOr<uint64_t> end = LineStart(file, file.size());
  if (!end.ok()) return end.status();
  if (*end == 0) return Resumption{.point = client::ResumePoint{.plan_id = *plan}};

  const absl::StatusOr<uint64_t> start = LineStart(file, *end - 1);
  if (!start.ok()) return start.status();
  const absl::StatusOr<std::string> line = file.Read(*start, *end - 1 - *start);
  if (!line.ok()) return line.status();
  const absl::StatusOr<std::vector<client::Vertex>> last = ParseLine(file, *line, format, labels);
  if (!last.ok()) return last.status();
  return Resumption{.kept_bytes = *end, .point = client::ResumePoint{*plan, *last}};
}

bool Resumption::BeginsWith(const OutputFile& file, const std::string& line) {
  const absl::StatusOr<std::string> start = file.Read(0, line.size());
  return start.ok() && *start == line;
}

absl::StatusOr<uint64_t> Resumption::CountLines(const OutputFile& file) const {
  uint64_t lines = 0;
  for (uint64_t offset = 0; offset < kept_bytes; offset += kBlockBytes) {
    const absl::StatusOr<std::string> block =
        file.Read(offset, std::min<uint64_t>(kBlockBytes, kept_bytes - offset));
    if (!block.ok()) return block.status();
    lines += std::ranges::count(*block, '\n');
  }
  return lines;
}

}  // namespace pathlift::cli
