#include "client/cli/forecast.h"

#include <sys/stat.h>
#include <sys/statvfs.h>

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <mutex>
#include <optional>
#include <stop_token>

#include "absl/strings/numbers.h"
#include "absl/strings/str_format.h"

namespace pathlift::cli {
namespace {

constexpr std::chrono::milliseconds kForecastDelay(300);
constexpr std::chrono::seconds kCheapCount(2);

// False if it was stopped first.
bool Pause(const std::stop_token& stop) {
  std::mutex mutex;
  std::unique_lock lock(mutex);
  std::condition_variable_any().wait_for(lock, stop, kForecastDelay, [] { return false; });
  return !stop.stop_requested();
}

std::optional<double> CountCheaply(const Context& context, const std::string& graph_id,
                                   const std::stop_token& stop) {
  client::Query query = context.options.query;
  if (query.shard.count > 1) return std::nullopt;  // A count is cut into other shards.
  query.rules.order = {};
  const client::Client hasty =
      context.client.WithPatience({.reconnect_for = {}, .busy_for = std::chrono::milliseconds(0)});
  const auto stream = hasty.CountPaths(graph_id, query, client::CountBy::kTotal,
                                       {.timeout = kCheapCount, .threads = 1});
  const std::stop_callback cancel(stop, [&stream] { stream->Cancel(); });
  const client::Counts* counts = stream->Next();
  double total = 0;
  if (counts == nullptr || !absl::SimpleAtod(counts->total, &total)) return std::nullopt;
  return total;
}

void WarnOfFullDisk(Console& console, int output, double lines) {
  struct stat file = {};
  struct statvfs disk = {};
  if (fstat(output, &file) != 0 || !S_ISREG(file.st_mode) || fstatvfs(output, &disk) != 0) return;
  const auto written = static_cast<double>(console.bytes());
  const double needed = written / static_cast<double>(console.paths()) * lines;
  const double room = static_cast<double>(disk.f_bavail) * static_cast<double>(disk.f_frsize);
  if (needed <= room + written) return;
  console.Note(
      absl::StrFormat("this listing will not fit: its %.3g lines take about %.3g GB, and the disk "
                      "has %.3g GB free; "
                      "see --limit, count and sample",
                      lines, needed / 1e9, room / 1e9));
}

}  // namespace

std::jthread StartForecast(const Context& context, const std::string& graph_id, int output,
                           uint64_t earlier) {
  return std::jthread([&context, graph_id, output, earlier](const std::stop_token& stop) {
    if (!Pause(stop)) return;
    std::optional<double> total = CountCheaply(context, graph_id, stop);
    if (!total) return;
    if (const auto limit = context.options.limit) {
      total = std::min(*total, static_cast<double>(*limit));
    }
    const double lines = *total - static_cast<double>(earlier);
    context.console.SetTotal(lines);
    while (context.console.bytes() == 0 || context.console.paths() == 0) {
      if (!Pause(stop)) return;
    }
    WarnOfFullDisk(context.console, output, lines);
  });
}

}  // namespace pathlift::cli
