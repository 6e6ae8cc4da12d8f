#include "server/service/gate/log.h"

#include <spdlog/pattern_formatter.h>
#include <spdlog/sinks/stdout_sinks.h>
#include <spdlog/spdlog.h>

#include <cmath>
#include <memory>
#include <nlohmann/json.hpp>
#include <utility>

namespace pathlift {
namespace {

using Json = nlohmann::ordered_json;

constexpr char kCalls[] = "calls";  // The logger whose messages are fields, already escaped.

bool as_json = false;

// In printable ASCII.
std::string Dump(const Json& value) {
  return value.dump(-1, ' ', /*ensure_ascii=*/true, Json::error_handler_t::replace);
}

std::string WithoutEnds(const std::string& text) { return text.substr(1, text.size() - 2); }

class EscapedMessage final : public spdlog::custom_flag_formatter {
 public:
  void format(const spdlog::details::log_msg& message, const std::tm& /*time*/,
              spdlog::memory_buf_t& line) override {
    line.append(WithoutEnds(Dump(std::string(message.payload.begin(), message.payload.end()))));
  }

  std::unique_ptr<custom_flag_formatter> clone() const override {
    return std::make_unique<EscapedMessage>();
  }
};

std::shared_ptr<spdlog::logger> AddLogger(const char* name, const std::string& rest) {
  const std::string time = "%Y-%m-%dT%H:%M:%S.%eZ";
  auto formatter = std::make_unique<spdlog::pattern_formatter>(spdlog::pattern_time_type::utc);
  formatter->add_flag<EscapedMessage>('*').set_pattern(
      as_json ? R"({"time":")" + time + R"(","level":"%l","message":)" + rest + "}"
              : time + " %l " + rest);
  std::shared_ptr<spdlog::logger> logger = spdlog::stderr_logger_mt(name);
  logger->set_formatter(std::move(formatter));
  return logger;
}

// A message may quote labels, cells and the names of files. So below the level "debug" it is logged
// only under the codes that speak of the server alone, and of a limit only its flag.
void AddCause(const absl::Status& failure, Json& fields) {
  const std::string message(failure.message());
  if (spdlog::should_log(spdlog::level::debug) || absl::IsUnavailable(failure) ||
      absl::IsUnauthenticated(failure) || absl::IsDataLoss(failure)) {
    fields["error"] = message;
  }
  if (!absl::IsResourceExhausted(failure)) return;
  for (const char* flag : {"--max-upload", "--max-memory", "--max-streams", "--max-builds",
                           "--max-stored", "--graph-memory", "--count-memory",
                           "--precompute-memory", "--stall-timeout", "--data-dir"}) {
    if (!fields.contains("limit") && message.find(flag) != std::string::npos)
      fields["limit"] = flag;
  }
}

}  // namespace

void StartLog(const LogOptions& options) {
  as_json = options.json;
  spdlog::set_default_logger(AddLogger("events", as_json ? R"("%*")" : "%*"));
  AddLogger(kCalls, as_json ? R"("rpc",%v)" : "rpc%v");
  spdlog::set_level(spdlog::level::from_str(options.level));
}

void LogCall(const CallRecord& call, bool routine) {
  const auto level = routine && call.status.ok() ? spdlog::level::debug : spdlog::level::info;
  if (!spdlog::should_log(level)) return;
  Json fields = {{"method", call.method},
                 {"code", absl::StatusCodeToString(call.status.code())},
                 {"ms", std::round(call.seconds * 1e4) / 10},
                 {"peer", call.peer}};
  if (!call.graph_id.empty()) fields["graph"] = call.graph_id;
  if (call.paths != 0) fields["paths"] = call.paths;
  if (!call.status.ok()) AddCause(call.status, fields);
  std::string line;
  if (as_json) {
    line = WithoutEnds(Dump(fields));
  } else {
    for (const auto& field : fields.items()) line += " " + field.key() + "=" + Dump(field.value());
  }
  spdlog::get(kCalls)->log(level, "{}", line);
}

void LogFromLibrary(std::string_view library, std::string_view text) {
  spdlog::warn("{}: {}", library, text);
}

}  // namespace pathlift
