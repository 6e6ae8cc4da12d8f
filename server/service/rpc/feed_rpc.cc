// WatchCycles: from the bytes of a feed through its reader and its watcher to responses.

#include <chrono>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/engine/feed/watcher.h"
#include "server/formats/feed/feed_reader.h"
#include "server/service/rpc/query_rules.h"
#include "server/service/rpc/rpcs.h"

namespace pathlift::rpc {
namespace {

class FeedCall {
 public:
  FeedCall(Call& call, FeedStream& stream) : call_(call), stream_(stream) {}
  FeedCall(const FeedCall&) = delete;
  FeedCall& operator=(const FeedCall&) = delete;
  ~FeedCall() { call_.on_poll = nullptr; }

  absl::Status Run() {
    v1::WatchCyclesRequest request;
    if (!call_.Read(stream_, request) || !request.has_options()) {
      return absl::InvalidArgumentError("the first message of a feed needs its options");
    }
    PATHLIFT_TRY(Begin(request));
    Send();
    call_.on_poll = [this] {
      if (response_.lengths_size() != 0) Send();
    };
    absl::Status status = Take(request);
    while (status.ok() && !request.last() && Call::ReadWheneverItComes(stream_, request)) {
      status = Take(request);
    }
    if (call_.interrupt.Now()) return Interrupt::Error();
    if (status.ok() && !request.last()) {
      return absl::FailedPreconditionError(
          "the feed was cut short: its final message must set `last`");
    }
    if (!status.ok() && !absl::IsInvalidArgument(status)) return status;
    PATHLIFT_TRY(watcher_->Finish());
    watcher_->PassRows(reader_->rows());
    Send();
    return status;
  }

 private:
  static constexpr size_t kResponseBytes = 128 << 10;
  static constexpr uint64_t kRowsPerMemoryCheck = 1 << 12;

  absl::Status Begin(const v1::WatchCyclesRequest& request) {
    const v1::FeedOptions& options = request.options();
    if (!options.has_lengths()) return absl::InvalidArgumentError("options.lengths is missing");
    each_ = options.each();
    counts_ = options.count();
    resumable_ = options.resumable();
    *response_.mutable_position() = request.position();
    const v1::FeedPosition& at = request.position();
    rows_counted_ = at.rows();

    PATHLIFT_LET(Rules rules, RulesOf(options.rules()));
    PATHLIFT_LET(ReadOptions reading, ReadOptionsOf(options.read_options()));
    reading.name = options.name().empty() ? "feed" : options.name();
    reading.directed = options.directed();
    reading.undirected = options.undirected();
    AddColumnsOf(rules, reading.keep);
    const v1::LengthRange& range = options.lengths();
    Watcher::Options watching = {
        .lengths = {range.min(), range.has_max() ? range.max() : Lengths::kUnbounded},
        .rules = std::move(rules),
        .counts = counts_,
        .given = {at.rows_done(), at.results()},
        .take = [this](const Watcher::Result& result) { Put(result); },
        .take_senior = [this](std::string_view label) { PutSenior(label); }};
    PATHLIFT_LET(watcher_, Watcher::Make(std::move(watching), call_.interrupt));

    formats::FeedLines::Place place = {at.offset(), at.lines(), at.encoding()};
    if (place.offset == 0) place.encoding = reading.encoding;
    const auto take_header = [this](auto heads, bool directed) {
      return watcher_->Begin(heads, directed);
    };
    reader_ = std::make_unique<formats::FeedReader>(std::move(reading), std::move(place), at.rows(),
                                                    take_header, call_.interrupt);
    if (at.offset() == 0) return absl::OkStatus();
    head_ = request.head();
    return reader_->ReadHead(head_, [this](const formats::FeedRow& row) {
      return watcher_->Learn({row.number, row.from, row.to, row.cells, 0});
    });
  }

  absl::Status Take(const v1::WatchCyclesRequest& request) {
    taken_at_ = Call::Clock::now();
    for (const std::string& label : request.seniors()) watcher_->LearnSenior(label);
    if (request.has_kept()) PATHLIFT_TRY(Restore(request.kept()));
    reader_->Append(request.data(), request.last());
    bool has_read = false;
    while (true) {
      PATHLIFT_LET(const bool more,
                   reader_->ReadSome([this](const formats::FeedRow& row) { return TakeRow(row); }));
      if (!more) break;
      has_read = true;
      Advance();
      if (bytes_ >= kResponseBytes) Send();
    }
    if (has_read) Send();
    return call_.interrupt.stopped() ? Interrupt::Error() : absl::OkStatus();
  }

  absl::Status Restore(const v1::KeptRows& kept) {
    return reader_->ReadAgain(kept.text(), [&](const formats::FeedRow& row) {
      if (std::cmp_greater(row.number, kept.numbers_size())) {
        return absl::InvalidArgumentError("a kept row has no number");
      }
      return Add(row, kept.numbers(static_cast<int>(row.number - 1))).status();
    });
  }

  absl::StatusOr<bool> Add(const formats::FeedRow& row, uint64_t number) {
    absl::StatusOr<bool> entered =
        watcher_->Add({number, row.from, row.to, row.cells, row.text.size()});
    if (!places_.empty()) places_.clear();
    const Limits& limits = call_.options.limits;
    constexpr char kWindow[] = "the feed's window has too many rows for this server: ";
    constexpr char kAdvice[] = "; give a shorter --within, or a --where";
    if (limits.upload_bytes != 0 && watcher_->window_bytes() > limits.upload_bytes) {
      return absl::ResourceExhaustedError(absl::StrCat(
          kWindow, "they may have ", limits.upload_bytes, " bytes (--max-upload)", kAdvice));
    }
    // The window grows in chunks that are too small for the cap on allocations to see.
    unchecked_rows_ += 1 + row.text.size() / 256;
    if (unchecked_rows_ < kRowsPerMemoryCheck) return entered;
    unchecked_rows_ = 0;
    const bool has_grown = watcher_->window_bytes() > checked_bytes_;
    if (has_grown && !MemoryCap::Fits(limits.memory_bytes)) {
      return call_.ticket.OutOfMemory(
          absl::StrCat(kWindow, MemoryCap::Cause(limits.memory_bytes), kAdvice));
    }
    if (has_grown) checked_bytes_ = watcher_->window_bytes();
    return entered;
  }

  absl::Status TakeRow(const formats::FeedRow& row) {
    const int lessons = watcher_->lessons();
    PATHLIFT_LET(const bool entered, Add(row, row.number));
    if (!resumable_) return absl::OkStatus();
    if (watcher_->lessons() != lessons) lessons_.append(row.text) += '\n';
    if (!entered) return absl::OkStatus();
    kept_.mutable_text()->append(row.text) += '\n';
    kept_.add_numbers(row.number);
    return absl::OkStatus();
  }

  // The reader has passed some lines. Only now may the client drop them, and keep their rows.
  void Advance() {
    if (reader_->head().empty()) return;
    watcher_->PassRows(reader_->rows());
    v1::FeedPosition& at = *response_.mutable_position();
    at.set_offset(reader_->place().offset);
    at.set_lines(reader_->place().lines);
    at.set_encoding(reader_->place().encoding);
    at.set_rows(reader_->rows());
    at.set_first_kept_row(watcher_->first_row());
    if (!resumable_) return;
    if (head_.empty() || !lessons_.empty()) {
      if (head_.empty()) head_ = reader_->head();
      response_.set_head(head_ += std::exchange(lessons_, ""));
    }
    if (kept_.numbers().empty()) return;
    bytes_ += kept_.text().size();
    response_.mutable_kept()->mutable_text()->append(kept_.text());
    response_.mutable_kept()->mutable_numbers()->MergeFrom(kept_.numbers());
    kept_.Clear();
  }

  void Put(const Watcher::Result& result) {
    response_.add_lengths(result.length);
    for (const auto& [key, text] : result.names) {
      const auto [place, is_new] = places_.try_emplace(key, response_.names_size());
      response_.add_slots(place->second);
      if (!is_new) continue;
      response_.add_names(text.data(), text.size());
      bytes_ += text.size() + kNumberBytes;
    }
    if (!result.value.empty()) response_.add_values(result.value.data(), result.value.size());
    bytes_ += result.value.size() + 2 * (result.names.size() + 2);
    if (each_ || bytes_ >= kResponseBytes) Send();
  }

  void PutSenior(std::string_view label) {
    if (!resumable_) return;
    response_.add_seniors(label.data(), label.size());
    bytes_ += label.size() + kNumberBytes;
  }

  // A failure shows in the interrupt.
  void Send() {
    v1::FeedPosition& at = *response_.mutable_position();
    at.set_rows_done(watcher_->progress().rows_done);
    at.set_results(watcher_->progress().results);
    call_.delivers.store(true, std::memory_order_relaxed);
    if (call_.metrics != nullptr) {
      const std::chrono::duration<double> delay = Call::Clock::now() - taken_at_;
      call_.metrics->FeedAnswered(at.rows() - std::exchange(rows_counted_, at.rows()),
                                  response_.lengths_size(), delay.count());
    }
    if (!counts_) call_.record.paths += response_.lengths_size();
    call_.Write(stream_, response_);
    response_.clear_names();
    response_.clear_lengths();
    response_.clear_slots();
    response_.clear_values();
    response_.clear_head();
    response_.clear_kept();
    response_.clear_seniors();
    places_.clear();
    bytes_ = 0;
  }

  Call& call_;
  FeedStream& stream_;
  bool each_ = false;
  bool counts_ = false;
  bool resumable_ = false;
  std::unique_ptr<Watcher> watcher_;
  std::unique_ptr<formats::FeedReader> reader_;
  uint64_t unchecked_rows_ = 0;  // Since memory was last checked. A long row counts as several.
  size_t checked_bytes_ = 0;     // The largest window that was found to fit.

  std::string head_;
  std::string lessons_;  // These two have rows of the lines that are being read.
  v1::KeptRows kept_;

  v1::WatchCyclesResponse response_;
  size_t bytes_ = 0;                                // About its size.
  absl::flat_hash_map<uint64_t, uint32_t> places_;  // In its names, by key.
  Call::Clock::time_point taken_at_ = Call::Clock::now();
  uint64_t rows_counted_ = 0;
};

}  // namespace

absl::Status WatchCycles(Call& call, FeedStream& reader, FeedStream& /*writer*/) {
  return FeedCall(call, reader).Run();
}

}  // namespace pathlift::rpc
