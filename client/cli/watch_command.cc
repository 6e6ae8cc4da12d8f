// `pathlift watch`.

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <future>
#include <memory>
#include <string>
#include <thread>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_cat.h"
#include "client/cli/block_lines.h"
#include "client/cli/commands.h"
#include "client/read_some.h"

namespace pathlift::cli {
namespace {

constexpr size_t kFeedBufferBytes = 128 << 10;

absl::Status CopyToFeed(const std::string& path, client::Feed& feed) {
  const int descriptor = path == "-" ? STDIN_FILENO : open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return absl::ErrnoToStatus(errno, path);
  for (std::string buffer(kFeedBufferBytes, '\0');;) {
    const absl::StatusOr<size_t> size =
        client::ReadSome(path == "-" ? "stdin" : path, descriptor, buffer, client::kNoDeadline);
    if (!size.ok() || *size == 0 || !feed.Write({buffer.data(), *size})) return size.status();
  }
}

void AppendFeedCount(OutputFormat format, const client::FeedResult& count, std::string& text) {
  const std::string length = std::to_string(count.length);
  if (format != OutputFormat::kJsonl) {
    const std::string_view fields[] = {count.names[0], length, count.value};
    return AppendLine(format, fields, text);
  }
  text += R"({"edge":)";
  AppendField(format, count.names[0], text);
  absl::StrAppend(&text, R"(,"length":)", length, R"(,"count":")", std::string(count.value),
                  "\"}\n");
}

void AppendFeedCycle(OutputFormat format, const LineStyle& style, const client::FeedResult& cycle,
                     std::string& text) {
  const auto append = [&](size_t first, size_t stride) {
    for (size_t i = first; i < cycle.names.size(); i += stride) {
      if (i != first) text += style.separator;
      AppendField(format, cycle.names[i], text);
    }
  };
  style.AppendTotal(cycle.value, text);
  text += style.open.text();
  append(0, style.sets_edges_apart() ? 2 : 1);
  if (style.sets_edges_apart()) {
    text += style.before_edges.text();
    append(1, 2);
  }
  text += style.close.text();
}

}  // namespace

absl::Status Watch(const Context& context) {
  const Options& options = context.options;
  Console& console = context.console;
  const std::shared_ptr<client::Feed> feed =
      context.client.Watch({.lengths = options.query.lengths,
                            .rules = options.query.rules,
                            .reading = options.reading,
                            .name = options.graph == "-" ? "stdin" : options.graph,
                            .count = options.counts_feed});
  const auto handle = console.OnClosed([feed] { feed->Cancel(); });
  const absl::Cleanup forget = [&] { console.Forget(handle); };

  // Nothing can wake this thread from a quiet pipe, so the command does not wait for it.
  std::promise<absl::Status> promise;
  std::future<absl::Status> input = promise.get_future();
  std::thread([feed, path = options.graph, promise = std::move(promise)]() mutable {
    const absl::Status status = CopyToFeed(path, *feed);
    promise.set_value(status);
    status.ok() ? feed->Close() : feed->Cancel();
  }).detach();

  const OutputFormat format = options.format();
  const LineStyle style(format, options.query.rules, /*with_edges=*/true);
  std::string text;
  while (const client::FeedResult* result = feed->Next()) {
    options.counts_feed ? AppendFeedCount(format, *result, text)
                        : AppendFeedCycle(format, style, *result, text);
    if (result->has_next && text.size() < kFeedBufferBytes) continue;
    console.Write(text);
    text.clear();
  }
  const absl::Status end = feed->Finish().status();
  if (console.closed()) return absl::OkStatus();
  return absl::IsCancelled(end) ? input.get() : end;
}

}  // namespace pathlift::cli
