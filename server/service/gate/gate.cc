#include "server/service/gate/gate.h"

#include <grpc/grpc.h>
#include <grpc/grpc_security_constants.h>

#include <chrono>
#include <exception>
#include <new>
#include <string>
#include <system_error>
#include <utility>

#include "server/service/gate/memory_cap.h"
#include "server/service/gate/named_options.h"
#include "server/service/gate/priority.h"
#include "transport/refusals.h"

namespace pathlift::rpc {
namespace {

// Status texts travel in headers, which gRPC limits to 8 kB after escaping.
constexpr size_t kMaxErrorBytes = 1000;

absl::Status Shorten(const absl::Status& status) {
  std::string message(status.message());
  if (message.size() <= kMaxErrorBytes) return status;
  size_t size = kMaxErrorBytes;
  while (size > 0 && (message[size] & 0xC0) == 0x80) --size;  // Keep UTF-8 characters whole.
  return {status.code(), message.replace(size, std::string::npos, "...")};
}

absl::Status Authenticate(const grpc::ServerContext& context, const Security& security) {
  const auto peer = security.client_authorities().empty() ? nullptr : context.auth_context();
  const bool certified =
      peer != nullptr && !peer->FindPropertyValues(GRPC_X509_PEM_CERT_PROPERTY_NAME).empty();
  const auto header = context.client_metadata().find("authorization");
  if (header == context.client_metadata().end()) return security.Check(certified, "");
  return security.Check(certified, {header->second.data(), header->second.size()});
}

// Unlike TryCancel, this tells the client why, even if it reads nothing just now.
void Cancel(grpc::ServerContext& context, const absl::Status& why) {
  grpc_call_cancel_with_status(context.c_call(), static_cast<grpc_status_code>(why.code()),
                               std::string(why.message()).c_str(), nullptr);
}

absl::Status RunHandler(Call& call, Weight weight, absl::FunctionRef<absl::Status(Call&)> handler) {
  const size_t memory_bytes = call.options.limits.memory_bytes;
  const auto run = [&] {
    const MemoryCap cap(memory_bytes);
    return handler(call);
  };
  try {
    return call.options.shared && weight != Weight::kLight ? RunYielding(run, call.delivers)
                                                           : run();
  } catch (const MemoryCap::Refusal&) {
    // Graphs that could leave memory have done so by now.
    const bool crammed = call.store.loaded_bytes() > memory_bytes / 4;
    return call.ticket.OutOfMemory(MemoryCap::Cause(memory_bytes) +
                                   (crammed ? "; graphs take much of that, so delete some" : ""));
  } catch (const std::bad_alloc&) {
    return call.ticket.OutOfMemory("the server is out of memory");
  } catch (const std::system_error& error) {
    return call.ticket.OutOfMemory(std::string("the server cannot start a thread: ") +
                                   error.what());
  } catch (const std::exception& error) {
    return absl::InternalError(error.what());
  }
}

// What a program needs to know of a failure, so that it need not read the message.
void AddFailureMetadata(const absl::Status& failure, grpc::ServerContext& context) {
  if (const std::string retry = refusals::RetryOf(failure); !retry.empty()) {
    context.AddTrailingMetadata(refusals::kRetry, retry);
  }
  AddOptionMetadata(std::string(failure.message()), context);
}

grpc::Status Observe(grpc::ServerContext& context, CallRecord& record, Metrics* metrics,
                     bool routine, absl::FunctionRef<absl::Status()> run) {
  const auto start = std::chrono::steady_clock::now();
  record.peer = context.peer();
  if (metrics != nullptr) metrics->CallStarted(record);
  record.status = Shorten(run());
  record.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  if (metrics != nullptr) metrics->CallEnded(record);
  LogCall(record, routine);
  AddFailureMetadata(record.status, context);
  return {static_cast<grpc::StatusCode>(record.status.code()),
          std::string(record.status.message())};
}

}  // namespace

grpc::Status Gate::Pass(grpc::ServerContext& context, CallRecord call, Weight weight,
                        absl::FunctionRef<absl::Status(Call&)> handler) const {
  return Observe(context, call, metrics, /*routine=*/false, [&] {
    if (absl::Status status = Authenticate(context, *keyring.Current()); !status.ok())
      return status;
    context.AddInitialMetadata("pathlift-version", PATHLIFT_VERSION);
    Admission::Ticket ticket(admission, weight,
                             [&context](const absl::Status& why) { Cancel(context, why); });
    if (!ticket.status().ok()) return ticket.status();
    Call running(context, options, store, ticket, call, metrics);
    absl::Status status = RunHandler(running, weight, handler);
    if (status.ok()) return status;
    if (!ticket.status().ok()) return ticket.status();
    if (!absl::IsCancelled(status) && !context.IsCancelled()) return status;
    // The client must hear of its deadline, whichever side notices it first.
    const bool late = context.deadline() <= std::chrono::system_clock::now();
    return late ? absl::DeadlineExceededError("the deadline has passed") : Interrupt::Error();
  });
}

grpc::Status Gate::PassUnchecked(grpc::ServerContext& context, CallRecord call,
                                 absl::FunctionRef<absl::Status()> handler) const {
  return Observe(context, call, metrics, /*routine=*/true, handler);
}

}  // namespace pathlift::rpc
