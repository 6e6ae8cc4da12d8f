#include "client/cli/line_reader.h"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "client/read_some.h"

namespace pathlift::cli {
namespace {

constexpr size_t kReadBytes = 128 << 10;
constexpr size_t kMaxLineBytes = 4 << 20;
constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";

}  // namespace

absl::StatusOr<std::vector<Line>> LineReader::Next() {
  std::vector<Line> lines;
  std::string buffer(kReadBytes, '\0');
  while (lines.empty() && !ended_) {
    if (pending_.size() > kMaxLineBytes) {
      return absl::InvalidArgumentError(
          absl::StrCat(name_, ":", line_count_ + 1, ": the line is over 4 MiB"));
    }
    const absl::StatusOr<size_t> size = client::ReadSome(name_, descriptor_, buffer, deadline_);
    if (!size.ok()) return size.status();
    ended_ = *size == 0;
    pending_.append(buffer, 0, *size);
    if (ended_) pending_ += '\n';

    size_t start = 0;
    for (size_t end = 0; (end = pending_.find('\n', start)) != std::string::npos; start = end + 1) {
      std::string raw = pending_.substr(start, end - start);
      if (raw.ends_with('\r')) raw.pop_back();
      std::string text = raw;
      if (++line_count_ == 1 && text.starts_with(kByteOrderMark))
        text.erase(0, kByteOrderMark.size());
      absl::StripAsciiWhitespace(&text);
      if (!raw.empty()) lines.push_back({line_count_, std::move(raw), std::move(text)});
    }
    pending_.erase(0, start);
  }
  return lines;
}

absl::StatusOr<std::vector<std::string>> ReadLabels(const std::string& path,
                                                    client::Deadline deadline) {
  const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return absl::ErrnoToStatus(errno, path);
  const absl::Cleanup closer = [descriptor] { close(descriptor); };
  LineReader reader(path, descriptor, deadline);
  std::vector<std::string> labels;
  while (true) {
    absl::StatusOr<std::vector<Line>> lines = reader.Next();
    if (!lines.ok()) return lines.status();
    if (lines->empty()) return labels;
    for (Line& line : *lines) {
      if (!line.text.empty() && !line.text.starts_with("# "))
        labels.push_back(std::move(line.text));
    }
  }
}

}  // namespace pathlift::cli
