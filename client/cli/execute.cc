#include "client/cli/execute.h"

#include <unistd.h>

#include <chrono>
#include <cstdlib>
#include <memory>
#include <string>
#include <thread>
#include <utility>
#include <vector>

#include "client/cli/line_reader.h"
#include "client/cli/whole_file.h"
#include "client/cli/write_lines.h"
#include "pathlift/client/private_server.h"

namespace pathlift::cli {
namespace {

constexpr int kFailed = 1;

// Some waits take no deadline, such as opening a named pipe that has no other end.
void ExitIfStuck(client::Deadline deadline, const std::string& message) {
  constexpr std::chrono::seconds kGrace(2);
  std::thread([=] {
    std::this_thread::sleep_until(deadline + kGrace);
    WriteLines(STDERR_FILENO, "pathlift: " + message + '\n', deadline);
    std::_Exit(kFailed);
  }).detach();
}

std::string PathOfInput(const std::string& name) { return name == "-" ? "/dev/stdin" : name; }

absl::Status ReadFilesOfLabels(Options& options, client::Deadline deadline) {
  client::Query& query = options.query;
  for (const auto& [file, labels] :
       {std::pair(&options.from_file, &query.sources), std::pair(&options.to_file, &query.targets),
        std::pair(&options.avoid_file, &query.avoid)}) {
    if (!*file) continue;
    const auto read = ReadLabels(PathOfInput(**file), deadline);
    if (!read.ok()) return read.status();
    labels->insert(labels->end(), read->begin(), read->end());
    // To the server, no sources mean all.
    if (labels->empty() && labels != &query.avoid)
      return absl::InvalidArgumentError(**file + " has no label, so no path could end there");
  }
  if (!options.pairs_file) return absl::OkStatus();
  auto bytes = ReadWholeFile(PathOfInput(*options.pairs_file), deadline);
  if (!bytes.ok()) return bytes.status();
  query.grouping.pair_table = {*options.pairs_file, *std::move(bytes)};
  return absl::OkStatus();
}

absl::Status RunCommand(Command command, Options options, client::Deadline deadline,
                        Console& console) {
  if (options.modulator_file) {
    auto labels = ReadLabels(*options.modulator_file, deadline);
    if (!labels.ok()) return labels.status();
    options.query.modulator = *std::move(labels);
  }
  if (absl::Status status = ReadFilesOfLabels(options, deadline); !status.ok()) return status;
  if (options.vertex_file) {
    auto bytes = ReadWholeFile(*options.vertex_file, deadline);
    if (!bytes.ok()) return bytes.status();
    options.reading.vertex_table = {*options.vertex_file, *std::move(bytes)};
  }
  std::unique_ptr<client::PrivateServer> server;
  if (options.server.empty()) {
    // A private server would be healthy and empty, whatever the state of the one that is meant.
    if (command == List || command == Delete || command == Health) {
      return absl::FailedPreconditionError("this command needs --server or PATHLIFT_SERVER");
    }
    auto started = client::PrivateServer::Start();
    if (!started.ok()) return started.status();
    server = *std::move(started);
    // It is never busy, and never comes back.
    options.patience = {.reconnect_for = {}, .busy_for = std::chrono::milliseconds(0)};
  }
  options.reading.resubmit = server == nullptr;
  options.reading.temporary = server == nullptr && command != Submit;
  options.patience.on_wait = [&console](std::string_view line) { console.Note(line); };
  const absl::StatusOr<client::Client> connected =
      server ? client::Client(server->address())
             : client::Client::Connect(options.server, options.connection);
  if (!connected.ok()) return connected.status();
  const client::Client client = connected->WithDeadline(deadline).WithPatience(options.patience);
  absl::Status status = command({.options = options, .client = client, .console = console});
  status.Update(console.Flush());
  return status;
}

}  // namespace

int Execute(Command command, const Options& options, Console& console) {
  client::Deadline deadline = client::kNoDeadline;
  std::string too_late;
  if (options.timeout) {
    deadline = client::Deadline::clock::now() + *options.timeout;
    too_late = "timed out after " + Spell(*options.timeout) + ", before the answer was complete";
    console.SetDeadline(deadline);
    ExitIfStuck(deadline, too_late);
  }
  const absl::Status status = RunCommand(command, options, deadline, console);
  if (status.ok()) return 0;
  const bool late = options.timeout && absl::IsDeadlineExceeded(status);
  console.Note(late ? too_late : std::string(status.message()));
  return kFailed;
}

}  // namespace pathlift::cli
