#include "server/service/process/flags.h"

#include <CLI/CLI.hpp>
#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <iostream>
#include <string>
#include <string_view>

#include "absl/strings/ascii.h"
#include "absl/time/time.h"
#include "server/service/gate/memory_cap.h"

namespace pathlift {
namespace {

// The one group whose environment variables a private server reads.
constexpr char kQueries[] = "Queries";

void AddSize(CLI::App& app, const std::string& name, size_t& bytes, const std::string& help) {
  app.add_option(name, bytes, help)
      ->transform(CLI::AsSizeValue(/*kb_is_1000=*/false).description(""))
      ->type_name("SIZE")
      ->default_str(std::to_string(bytes >> 20) + "MiB");
}

void AddCount(CLI::App& app, const std::string& name, unsigned& count, int least, int most,
              const std::string& help) {
  app.add_option(name, count, help)
      ->check(CLI::Range(least, most).description(""))
      ->type_name("N")
      ->capture_default_str();
}

void AddTime(CLI::App& app, const std::string& name, std::chrono::nanoseconds& time,
             const std::string& help) {
  const auto store = [&time, name](const std::string& text) {
    absl::Duration value;
    if (!(absl::ParseDuration(text, &value) || absl::ParseDuration(text + "s", &value)) ||
        value < absl::ZeroDuration() || value > absl::Hours(24 * 20)) {
      throw CLI::ValidationError(
          name, "'" + text + "' is not a time such as 10, 1.5s or 5m, of up to 480h");
    }
    time = absl::ToChronoNanoseconds(value);
  };
  app.add_option_function<std::string>(name, store, help)
      ->type_name("T")
      ->default_str(absl::FormatDuration(absl::FromChrono(time)));
}

void AddFile(CLI::App& app, const std::string& name, std::string& path, const std::string& help) {
  // An unset variable in a script must not open the server to everybody.
  const auto named = [](const std::string& text) { return text.empty() ? "it is empty" : ""; };
  app.add_option(name, path, help)->type_name("FILE")->check(named);
}

void DeclareServing(CLI::App& app, Settings& settings) {
  ServerOptions& server = settings.server;
  app.option_defaults()->group("Serving");
  app.add_option("--listen", server.listen, "HOST:PORT (0 takes a free port) or unix:PATH")
      ->type_name("ADDR")
      ->capture_default_str();
  AddTime(app, "--keepalive", server.keepalive, "Ping a client that is silent for this long");
  AddTime(app, "--grace-period", settings.grace_period, "Exit within this time of SIGTERM");
  app.add_option("--metrics-listen", server.metrics_listen, "Serve /metrics for Prometheus here")
      ->type_name("HOST:PORT");
  app.add_option_function<std::string>(
         "--log-format",
         [&settings](const std::string& name) { settings.log.json = name == "json"; },
         "How the log's lines are written; text by default")
      ->check(CLI::IsMember({"text", "json"}));
  app.add_option("--log-level", settings.log.level, "Calls are logged at info, health at debug")
      ->check(CLI::IsMember({"debug", "info", "warning", "error", "off"}))
      ->capture_default_str();
}

void DeclareSecurity(CLI::App& app, ServerOptions& server) {
  SecurityOptions& files = server.security;
  app.option_defaults()->group("Security");
  AddFile(app, "--tls-cert", files.tls_cert, "Use TLS with this certificate and its chain, in PEM");
  AddFile(app, "--tls-key", files.tls_key, "The certificate's private key");
  AddFile(app, "--tls-client-ca", files.tls_client_ca, "Clients need a certificate from these");
  AddFile(app, "--token-file", files.token_file, "Clients need the bearer token in this file");
  app.add_flag("--insecure", server.insecure, "Listen beyond loopback without TLS and credentials");
  app.add_flag("--insecure-metrics", server.insecure_metrics, "Serve metrics beyond loopback");
}

void DeclareLimits(CLI::App& app, Limits& limits) {
  app.option_defaults()->group("Limits, where 0 is none");
  AddSize(app, "--max-upload", limits.upload_bytes, "For one graph, also after decompression");
  AddSize(app, "--max-memory", limits.memory_bytes, "For the whole server's resident memory");
  AddCount(app, "--max-streams", limits.streams, 0, 100'000, "Queries and uploads at a time");
  AddCount(app, "--max-builds", limits.builds, 0, 100'000,
           "Long parses, kernel builds and precomputations at a time");
  AddTime(app, "--stall-timeout", limits.stall_timeout,
          "End a call whose client neither reads nor sends for this long");
}

void DeclareStorage(CLI::App& app, StoreOptions& store) {
  app.option_defaults()->group("Storage");
  AddFile(app, "--data-dir", store.data_dir, "Keep graphs in this folder, not in memory only");
  app.get_option("--data-dir")->type_name("DIR");
  AddSize(app, "--max-stored", store.max_stored_bytes, "For all graphs as stored; 0 is no limit");
  AddSize(app, "--graph-memory", store.graph_memory_bytes,
          "For the graphs in memory; by default a share of --max-memory");
  AddTime(app, "--temporary-for", store.temporary_for,
          "Forget a graph that was uploaded for one command this long after its last use");
}

void DeclareQueries(CLI::App& app, Settings& settings) {
  ServerOptions& server = settings.server;
  app.option_defaults()->group(kQueries);
  AddSize(app, "--kernel-cache", settings.store.kernel_bytes,
          "The memory for kernels that are kept for reuse");
  AddSize(app, "--precompute-memory", server.precompute_bytes,
          "The most memory that one query may take for precomputing");
  AddSize(app, "--count-memory", server.count_bytes, "The most memory for the tables of one count");
  AddCount(app, "--count-threads", server.count_threads, 1, 1024,
           "The most threads for one count or listing");
  app.add_flag_callback(
      "--no-write-hint", [&server] { server.write_hint = false; },
      "Flush each message of StreamPaths by itself, which is slower");
}

// --max-streams is also PATHLIFT_MAX_STREAMS.
void NameVariables(CLI::App& app, bool is_private) {
  for (CLI::Option* option : app.get_options()) {
    if (option->get_group() == "Options" || (is_private && option->get_group() != kQueries))
      continue;
    std::string name = "PATHLIFT_" + absl::AsciiStrToUpper(option->get_single_name());
    std::ranges::replace(name, '-', '_');
    option->envname(name);
  }
}

// CLI11 takes an empty variable for none.
void RefuseEmptyVariables(const CLI::App& app) {
  for (const CLI::Option* option : app.get_options()) {
    const std::string type = option->get_type_name();
    if (option->count() != 0 || !(type.starts_with("FILE") || type.starts_with("DIR"))) continue;
    const char* const value = std::getenv(option->get_envname().c_str());
    if (value == nullptr || *value != '\0') continue;
    throw CLI::ValidationError(option->get_envname(),
                               "it is empty; unset it to run without " + option->get_name());
  }
}

// Gives each allowance that has no flag a share of --max-memory. The rest is for the calls' own
// work.
void ShareMemory(const CLI::App& app, Settings& settings) {
  constexpr size_t kOwnBytes = 32 << 20;  // The program and its libraries.
  const size_t limit = settings.server.limits.memory_bytes;
  if (limit == 0) return;
  const size_t room = std::max(limit / 4, limit - std::min(limit, kOwnBytes));
  const size_t shared = std::min(room, MappableBytes() / 4 * 3);
  StoreOptions& store = settings.store;
  size_t& graphs = store.graph_memory_bytes;
  if (app.count("--graph-memory") == 0) graphs = std::max<size_t>(shared / 3 * 2, 1);
  // Without a data folder no graph can leave memory, so they must never fill it.
  if (store.data_dir.empty())
    graphs = std::min(graphs == 0 ? SIZE_MAX : graphs, std::max<size_t>(shared - shared / 16, 1));
  if (app.count("--kernel-cache") == 0)
    store.kernel_bytes = std::min(store.kernel_bytes, shared / 4);
  size_t& precompute = settings.server.precompute_bytes;
  if (app.count("--precompute-memory") == 0) precompute = std::min(precompute, shared / 2);
  size_t& tables = settings.server.count_bytes;
  if (app.count("--count-memory") == 0) tables = std::min(tables, shared / 2);
}

// The defaults depend on whether one user has the server alone.
void SetDefaults(bool is_private, Settings& settings) {
  if (!is_private) {
    settings.server.limits.memory_bytes = DefaultGraphMemory() / 2 * 3;
    return;
  }
  settings.server.limits = Limits::None();
  settings.store.max_stored_bytes = settings.store.graph_memory_bytes = 0;
  settings.server.shared = false;
  settings.log.level = "error";
}

}  // namespace

std::optional<int> ParseFlags(int argc, char** argv, Settings& settings) {
  const bool is_private =
      std::find(argv + 1, argv + argc, std::string_view("--private")) != argv + argc;
  SetDefaults(is_private, settings);
  CLI::App app("Serves Pathlift's gRPC API. Prints its address once it listens.",
               "pathlift-server");
  try {
    app.set_version_flag("--version", "pathlift-server " PATHLIFT_VERSION);
    CLI::Option* private_flag = app.add_flag("--private", settings.is_private,
                                             "Listen in a private folder, until stdin is closed");
    DeclareServing(app, settings);
    DeclareSecurity(app, settings.server);
    DeclareLimits(app, settings.server.limits);
    DeclareStorage(app, settings.store);
    DeclareQueries(app, settings);
    private_flag->excludes("--listen");
    NameVariables(app, is_private);
    app.parse(argc, argv);
    RefuseEmptyVariables(app);
    ShareMemory(app, settings);
  } catch (const CLI::Success& request) {
    return app.exit(request);
  } catch (const CLI::Error& error) {
    std::cerr << "pathlift-server: " << error.what() << " (see --help)\n";
    return kWrongUsage;
  }
  return std::nullopt;
}

}  // namespace pathlift
