// The process of the `pathlift` command: from its arguments to its exit status.

#include <fcntl.h>
#include <unistd.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <csignal>
#include <cstdlib>
#include <iostream>
#include <string>
#include <vector>

#include "client/cli/commands.h"
#include "client/cli/execute.h"
#include "client/cli/flags.h"
#include "client/cli/suggest.h"
#include "platform/allocator.h"

namespace pathlift::cli {
namespace {

constexpr int kWrongUsage = 2;

// Kernels, and so their pictures and lifts, serve single vertices too unless -k says otherwise.
void SettleLengths(Command command, client::Query& query) {
  if (query.lengths.min != kShortest) return;
  const bool whole =
      !query.lengths.max && (command == Kernel || command == Draw || command == Lift);
  query.lengths.min = whole || query.cycles ? 1 : 2;
}

// CLI11's own text has the words backwards.
std::string ExplainExtras(CLI::App& app) {
  const std::vector<std::string> extras = app.remaining(/*recurse=*/true);
  const std::string typed = extras.empty() ? "" : extras.front();
  const std::vector<CLI::App*> chosen = app.get_subcommands();
  std::vector<std::string> known;
  for (CLI::App* command : {chosen.empty() ? &app : chosen.front(), &app}) {
    for (const CLI::Option* option : command->get_options()) known.push_back(option->get_name());
  }
  if (chosen.empty()) {
    for (const CLI::App* command : app.get_subcommands(nullptr))
      known.push_back(command->get_name());
  }
  const std::string meant = Suggest(typed, known);
  return (chosen.empty() ? "there is no command '" : "there is no option or argument '") + typed +
         (meant.empty() ? "'" : "'; did you mean " + meant + "?");
}

// The arguments as CLI11 takes them, last first. `help paths` becomes `paths --help`.
std::vector<std::string> Arguments(int argc, char** argv) {
  std::vector<std::string> words(argv + 1, argv + argc);
  if (!words.empty() && words.front() == "help") {
    words.erase(words.begin());
    words.emplace_back("--help");
  }
  std::ranges::reverse(words);
  return words;
}

int Main(int argc, char** argv) {
  Console console;
  Options options;
  options.query.lengths.min = kShortest;
  if (const char* server = std::getenv("PATHLIFT_SERVER")) options.server = server;
  Command command = nullptr;
  CLI::App app("Lists, counts and samples the simple paths and cycles of a graph.", "pathlift");
  try {
    DeclareCommands(app, options, command);
    app.parse(Arguments(argc, argv));
    if (command == nullptr) throw CLI::RequiredError("A command");
    SettleLengths(command, options.query);
    SettleGroups(options);
    if (options.hops() && command != Paths) {
      throw CLI::ValidationError("--output-format hops is for the commands paths and cycles");
    }
    if (const absl::Status usage = CheckUsage(options); !usage.ok()) {
      throw CLI::ValidationError(std::string(usage.message()));
    }
  } catch (const CLI::Success& request) {
    return app.exit(request);
  } catch (const CLI::ExtrasError&) {
    console.Note(ExplainExtras(app) + " (see --help)");
    return kWrongUsage;
  } catch (const CLI::Error& error) {
    console.Note(std::string(error.what()) + " (see --help)");
    return kWrongUsage;
  }
  return Execute(command, options, console);
}

void PrepareProcess() {
  // A closed standard descriptor would be reused for a socket. This one fails when it is used.
  for (const int descriptor : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (fcntl(descriptor, F_GETFD) < 0) open("/", O_RDONLY);
  }
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);  // A limit on the size of files is a full disk like any other.
  KeepMessageMemory();
  SpareAddressSpace();
  setenv("GRPC_VERBOSITY", "NONE", /*replace=*/0);  // Its log only repeats the errors we report.
}

}  // namespace
}  // namespace pathlift::cli

int main(int argc, char** argv) {
  pathlift::cli::PrepareProcess();
  const int status = pathlift::cli::Main(argc, argv);
  std::cout.flush();
  std::_Exit(status);  // gRPC's threads still run, and its shutdown is not worth waiting for.
}
