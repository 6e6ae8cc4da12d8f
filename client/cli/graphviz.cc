#include "client/cli/graphviz.h"

#include <fcntl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "client/read_some.h"
#include "client/spawn.h"
#include "platform/linux.h"

namespace pathlift::cli {
namespace {

absl::StatusOr<std::string> ReadAll(int descriptor, client::Deadline deadline) {
  std::string text;
  std::string buffer(1 << 16, '\0');
  while (true) {
    const absl::StatusOr<size_t> size = client::ReadSome("Graphviz", descriptor, buffer, deadline);
    if (!size.ok()) return size.status();
    if (*size == 0) return text;
    text.append(buffer, 0, *size);
  }
}

}  // namespace

absl::StatusOr<std::string> RunGraphviz(const std::string& dot, const std::string& format,
                                        client::Deadline deadline) {
  // With files in memory for its input and its errors, there is just one pipe to wait for.
  const int input = platform::OpenFileInMemory("dot");
  const int errors = platform::OpenFileInMemory("errors");
  std::array<int, 2> output = {-1, -1};
  const absl::Cleanup closer = [&] {
    for (const int descriptor : {input, errors, output[0]}) close(descriptor);
  };
  if (input < 0 || errors < 0 ||
      pwrite(input, dot.data(), dot.size(), 0) != static_cast<ssize_t>(dot.size()) ||
      pipe2(output.data(), O_CLOEXEC) != 0) {
    return absl::ErrnoToStatus(errno, "cannot start Graphviz");
  }
  const absl::StatusOr<pid_t> pid =
      client::Spawn({"dot", "-T" + format}, {input, output[1], errors}, /*own_session=*/false);
  close(output[1]);
  if (absl::IsNotFound(pid.status())) {
    return absl::NotFoundError(
        "drawing needs Graphviz's program dot, which is not on PATH: install the package "
        "graphviz, or end the name of --output in .dot");
  }
  if (!pid.ok()) return pid.status();

  absl::StatusOr<std::string> picture = ReadAll(output[0], deadline);
  if (!picture.ok()) kill(*pid, SIGKILL);
  int outcome = 0;
  TEMP_FAILURE_RETRY(waitpid(*pid, &outcome, 0));
  if (!picture.ok() || (outcome == 0 && !picture->empty())) return picture;
  lseek(errors, 0, SEEK_SET);
  const std::string cause = ReadAll(errors, deadline).value_or("");
  return absl::InternalError(absl::StrCat("Graphviz failed", cause.empty() ? "" : ": ",
                                          absl::StripAsciiWhitespace(cause)));
}

}  // namespace pathlift::cli
