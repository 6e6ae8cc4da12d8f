#include "client/cli/pin_file.h"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/ascii.h"

namespace pathlift::cli {
namespace {

constexpr size_t kMostPinBytes = 256;

template <typename Item>
absl::StatusOr<std::string> PlanIdOf(client::Stream<Item>& stream) {
  std::string id = stream.Plan().id;
  if (!id.empty()) return id;
  const absl::Status status = stream.Finish().status();
  return status.ok() ? absl::DataLossError("the server named no plan") : status;
}

// The file's pin. If it has none, `offer` becomes that, and may be empty itself.
absl::StatusOr<std::string> SettlePin(const std::string& path, const std::string& offer) {
  const int file =
      open(path.c_str(), (offer.empty() ? O_RDONLY : O_RDWR | O_CREAT) | O_CLOEXEC, 0666);
  if (file < 0 && errno == ENOENT && offer.empty()) return offer;
  if (file < 0) return absl::ErrnoToStatus(errno, path);
  const absl::Cleanup closer = [file] { close(file); };
  if (flock(file, offer.empty() ? LOCK_SH : LOCK_EX) != 0) return absl::ErrnoToStatus(errno, path);

  std::string pin(kMostPinBytes, '\0');
  const ssize_t size = read(file, pin.data(), pin.size());
  if (size < 0) return absl::ErrnoToStatus(errno, path);
  if (size > 0) {
    pin.resize(size);
    absl::StripAsciiWhitespace(&pin);
    if (std::ranges::count(pin, '/') >= 2 && std::ranges::all_of(pin, absl::ascii_isgraph))
      return pin;
    return absl::FailedPreconditionError(path + " holds something other than a plan's id (--pin)");
  }
  if (offer.empty()) return offer;
  const std::string line = offer + '\n';
  errno = ENOSPC;  // For a short write, which sets none.
  if (write(file, line.data(), line.size()) == std::ssize(line) && fsync(file) == 0) return offer;
  const absl::Status failure = absl::ErrnoToStatus(errno, path);
  return ftruncate(file, 0) == 0 ? failure : absl::ErrnoToStatus(errno, path);
}

}  // namespace

absl::StatusOr<client::Query> PinnedQuery(const Context& context, const std::string& graph_id,
                                          Task task) {
  client::Query query = context.options.query;
  if (!context.options.pin_file) return query;
  absl::StatusOr<std::string> pin = SettlePin(*context.options.pin_file, "");
  if (pin.ok() && pin->empty()) {
    context.console.SetActivity("planning");
    pin = task == Task::kCounting
              ? PlanIdOf(*context.client.CountPaths(graph_id, query))
              : PlanIdOf(*context.client.StreamPaths(graph_id, query, {.limit = 0}));
    if (pin.ok()) pin = SettlePin(*context.options.pin_file, *pin);
  }
  if (!pin.ok()) return pin.status();
  query.shard.pin = *pin;
  return query;
}

}  // namespace pathlift::cli
