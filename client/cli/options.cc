#include "client/cli/options.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <string_view>
#include <system_error>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "absl/time/time.h"

namespace pathlift::cli {
namespace {

template <typename Number>
bool ParseDigits(std::string_view text, Number& number) {
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  return error == std::errc() && end == text.data() + text.size();
}

}  // namespace

OutputFormat Options::format() const {
  if (output_format) return *output_format;
  const auto named = [this](const char* end) {
    return output && absl::EndsWithIgnoreCase(*output, end);
  };
  if (named(".csv")) return OutputFormat::kCsv;
  return named(".jsonl") || named(".ndjson") ? OutputFormat::kJsonl : OutputFormat::kTsv;
}

absl::StatusOr<client::Lengths> ParseLengths(const std::string& text) {
  const size_t dots = text.find("..");
  const std::string first = text.substr(0, dots);
  const std::string last = dots == std::string::npos ? first : text.substr(dots + 2);
  client::Lengths lengths = {.min = kShortest};
  if ((dots != 0 && !ParseDigits(first, lengths.min)) ||
      (!last.empty() && !ParseDigits(last, lengths.max.emplace()))) {
    return absl::InvalidArgumentError("'" + text +
                                      "' is not a number of vertices such as 6, 4..8, 6.. or ..8");
  }
  if ((dots != 0 && lengths.min == 0) || (dots == 0 && lengths.max == 0U)) {
    return absl::InvalidArgumentError("k counts vertices, so it must be at least 1");
  }
  if (lengths.max && *lengths.max < lengths.min) {
    return absl::InvalidArgumentError("the range " + text + " ends before it begins");
  }
  return lengths;
}

std::string Spell(const client::Lengths& lengths) {
  if (lengths.max == lengths.min) return std::to_string(lengths.min);
  return std::to_string(lengths.min) + ".." + (lengths.max ? std::to_string(*lengths.max) : "");
}

absl::StatusOr<uint64_t> ParseCount(const std::string& text) {
  uint64_t count = 0;
  if (ParseDigits(text, count)) return count;
  return absl::InvalidArgumentError("'" + text + "' is not a whole number from 0 to 2^64 - 1");
}

absl::StatusOr<std::chrono::nanoseconds> ParseTimeout(const std::string& text) {
  absl::Duration duration;
  const bool parsed =
      absl::ParseDuration(text, &duration) || absl::ParseDuration(text + "s", &duration);
  if (!parsed || duration <= absl::ZeroDuration()) {
    return absl::InvalidArgumentError("'" + text +
                                      "' is not a time above zero such as 10, 1.5s, 200ms or 5m");
  }
  const absl::Duration century = absl::Hours(24 * 365 * 100);  // Longer ones overflow the clock.
  return absl::ToChronoNanoseconds(std::min(duration, century));
}

absl::StatusOr<std::chrono::milliseconds> ParseWait(const std::string& text) {
  if (text == "0" || text == "0s") return std::chrono::milliseconds(0);
  const absl::StatusOr<std::chrono::nanoseconds> time = ParseTimeout(text);
  if (!time.ok()) return time.status();
  return std::chrono::ceil<std::chrono::milliseconds>(*time);
}

std::string Spell(std::chrono::nanoseconds duration) {
  return absl::FormatDuration(absl::FromChrono(duration));
}

absl::StatusOr<std::string> ParseKernel(const std::string& text) {
  for (const char* name : {"auto", "none", "vertex-cover", "dissociation", "clique"}) {
    if (text == name) return text;
  }
  for (int size = 1; size <= 8; ++size) {
    if (text == "components:" + std::to_string(size)) return text;
  }
  return absl::InvalidArgumentError(
      "'" + text +
      "' is none of auto, none, vertex-cover, dissociation, clique and "
      "components:R with R from 1 to 8");
}

absl::StatusOr<OutputFormat> ParseOutputFormat(const std::string& text) {
  for (const OutputFormat format :
       {OutputFormat::kTsv, OutputFormat::kCsv, OutputFormat::kJsonl, OutputFormat::kHops}) {
    if (text == Name(format)) return format;
  }
  return absl::InvalidArgumentError("'" + text + "' is none of tsv, csv, jsonl and hops");
}

absl::StatusOr<client::Shard> ParseShard(const std::string& text) {
  const size_t slash = text.find('/');
  client::Shard shard;
  if (slash != std::string::npos && ParseDigits(text.substr(0, slash), shard.index) &&
      ParseDigits(text.substr(slash + 1), shard.count) && shard.index < shard.count) {
    return shard;
  }
  return absl::InvalidArgumentError("'" + text +
                                    "' is not I/N with I from 0 to N - 1, such as 0/12");
}

absl::StatusOr<uint32_t> ParseJobs(const std::string& text) {
  uint32_t jobs = 0;
  if (ParseDigits(text, jobs) && jobs >= 1 && jobs <= 256) return jobs;
  return absl::InvalidArgumentError("'" + text + "' is not a whole number from 1 to 256");
}

absl::StatusOr<Delivery> ParseDelivery(const std::string& text) {
  if (text == "auto") return Delivery::kAuto;
  if (text == "each") return Delivery::kEach;
  if (text == "batch") return Delivery::kBatch;
  return absl::InvalidArgumentError("'" + text + "' is none of auto, each and batch");
}

absl::StatusOr<std::vector<std::string>> ParseKeys(const std::string& text) {
  constexpr std::array kKeys = {"length", "source",    "target",   "vertex",
                                "edge",   "last-edge", "component"};
  std::vector<std::string> keys = absl::StrSplit(text, ',');
  for (std::string& key : keys) {
    absl::StripAsciiWhitespace(&key);
    if (std::ranges::count(kKeys, key) > 0 || (key.starts_with("cells:") && key != "cells:"))
      continue;
    return absl::InvalidArgumentError("'" + key + "' is none of " + absl::StrJoin(kKeys, ", ") +
                                      " and cells:COLUMN");
  }
  return keys;
}

absl::StatusOr<std::string> ParseExportFormat(const std::string& text) {
  if (text == "edge-list" || text == "graphml" || text == "dot") return text;
  return absl::InvalidArgumentError("'" + text + "' is none of edge-list, graphml and dot");
}

absl::StatusOr<std::vector<std::string>> ParseNames(const std::string& text) {
  std::vector<std::string> names = absl::StrSplit(text, ',');
  for (std::string& name : names) absl::StripAsciiWhitespace(&name);
  if (std::ranges::count(names, "") == 0) return names;
  return absl::InvalidArgumentError("'" + text + "' is not a list of columns such as km,type or 3");
}

absl::StatusOr<std::vector<std::string>> ParseColumns(const std::string& text) {
  absl::StatusOr<std::vector<std::string>> columns = ParseNames(text);
  if (columns.ok() && columns->size() == 2) return columns;
  return absl::InvalidArgumentError("'" + text +
                                    "' is not two columns such as Source,Target or 2,3");
}

absl::StatusOr<std::pair<std::string, std::string>> ParseEdge(const std::string& text) {
  std::vector<std::string> ends;
  for (const std::string_view field : SplitLine(OutputFormat::kCsv, text)) {
    ends.push_back(Unquote(std::string(absl::StripAsciiWhitespace(std::string(field)))));
  }
  if (ends.size() == 2 && std::ranges::count(ends, "") == 0) return std::pair(ends[0], ends[1]);
  return absl::InvalidArgumentError(
      "'" + text + "' is not two labels such as a,b; put one that has a comma in double quotes");
}

absl::StatusOr<std::string> ParsePath(const std::string& text) {
  if (text.find_first_not_of(",\t\r\n") == std::string::npos) {
    return absl::InvalidArgumentError("give the path's labels, as in A,B,C");
  }
  return text.substr(0, text.find_last_not_of("\r\n") + 1);
}

void SettleGroups(Options& options) {
  client::Grouping& grouping = options.query.grouping;
  for (const auto& [key, by] :
       {std::pair("length", client::CountBy::kLength),
        std::pair("vertex", client::CountBy::kVertex), std::pair("edge", client::CountBy::kEdge)}) {
    if (options.pairs_file || grouping != client::Grouping{.keys = {key}}) continue;
    grouping = {};
    options.by = by;
  }
  if (options.has_groups()) grouping.limit = std::exchange(options.limit, std::nullopt);
}

absl::Status CheckUsage(const Options& options) {
  const client::Query& query = options.query;
  if (query.lengths.max && *query.lengths.max < query.lengths.min) {
    return absl::InvalidArgumentError("-k ..1 starts at 2 vertices; for single vertices, use -k 1");
  }
  const std::array<std::optional<std::string>, 5> files = {
      options.graph, options.from_file, options.to_file, options.avoid_file, options.pairs_file};
  if (std::ranges::count(files, "-") > 1) {
    return absl::InvalidArgumentError("only one of the graph and the files of labels can be stdin");
  }
  const bool names_ends =
      !query.sources.empty() || !query.targets.empty() || options.from_file || options.to_file;
  if (options.pairs_file && names_ends) {
    return absl::InvalidArgumentError("--pairs names the ends: leave out --from and --to");
  }
  if (query.cycles && names_ends) {
    return absl::InvalidArgumentError(
        "a cycle has no ends: use --through in place of --from and --to");
  }
  if (options.modulator_file && (query.kernel == "auto" || query.kernel == "none")) {
    return absl::InvalidArgumentError("--modulator needs --kernel with the kernel that it is for");
  }
  if (query.precompute && query.kernel == "none") {
    return absl::InvalidArgumentError("--precompute needs a kernel, so not --kernel none");
  }
  if (options.server.starts_with("http://") || options.server.starts_with("https://")) {
    return absl::InvalidArgumentError("--server takes HOST:PORT, not a URL; --tls turns on TLS");
  }
  if (options.resume && !options.writes_file()) {
    return absl::InvalidArgumentError("--resume needs --output with the file to go on with");
  }
  if (options.pin_file && options.output &&
      (options.pin_file == options.output || options.pin_file == *options.output + ".plan")) {
    return absl::InvalidArgumentError("--pin, --output and the output's plan need a file each");
  }
  if (options.json && options.output == "-") {
    return absl::InvalidArgumentError("--json and --output - cannot share stdout");
  }
  if (options.export_format && !options.output) {
    return absl::InvalidArgumentError("--output-format needs --output; - is stdout");
  }
  if (options.drawing.context && options.drawn_path.empty()) {
    return absl::InvalidArgumentError("--context needs --path");
  }
  if (options.drawing.kernel_only && query.kernel == "none") {
    return absl::InvalidArgumentError("--kernel-only needs a kernel, so not --kernel none");
  }
  return absl::OkStatus();
}

}  // namespace pathlift::cli
