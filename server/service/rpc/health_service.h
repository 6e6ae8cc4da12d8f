#ifndef PATHLIFT_SERVER_SERVICE_RPC_HEALTH_SERVICE_H_
#define PATHLIFT_SERVER_SERVICE_RPC_HEALTH_SERVICE_H_

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <mutex>
#include <string>

#include "grpc/health/v1/health.grpc.pb.h"
#include "server/service/gate/gate.h"

namespace pathlift::rpc {

// gRPC's standard health service, for the server as a whole ("") and for PathliftService. The one
// built into gRPC cannot be described by reflection, and is neither logged nor counted.
class HealthService final : public grpc::health::v1::Health::Service {
 public:
  using Request = grpc::health::v1::HealthCheckRequest;
  using Response = grpc::health::v1::HealthCheckResponse;

  explicit HealthService(const Gate& gate) : gate_(gate) {}

  // From now on NOT_SERVING. Watchers are told so, and their calls end.
  void Stop() {
    const std::scoped_lock lock(mutex_);
    serving_ = false;
    stopped_.notify_all();
  }

  grpc::Status Check(grpc::ServerContext* context, const Request* request,
                     Response* response) override {
    return gate_.PassUnchecked(*context, {kName, "Check", kUnary}, [&] {
      *response = StateOf(request->service());
      const bool known = response->status() != Response::SERVICE_UNKNOWN;
      return known ? absl::OkStatus() : absl::NotFoundError("there is no such service");
    });
  }

  grpc::Status Watch(grpc::ServerContext* context, const Request* request,
                     grpc::ServerWriter<Response>* writer) override {
    return gate_.PassUnchecked(*context, {kName, "Watch", kServerStream}, [&] {
      const absl::Status status =
          ++watchers_ <= kMostWatchers
              ? Follow(*context, request->service(), *writer)
              : absl::ResourceExhaustedError("too many clients watch the health; use Check");
      --watchers_;
      return status;
    });
  }

 private:
  static constexpr char kName[] = "grpc.health.v1.Health";
  static constexpr int kMostWatchers = 256;  // Each holds a thread, and needs no credentials.

  Response StateOf(const std::string& service) const {
    const bool known = service.empty() || service == v1::PathliftService::service_full_name();
    const auto state = serving_ ? Response::SERVING : Response::NOT_SERVING;
    Response response;
    response.set_status(known ? state : Response::SERVICE_UNKNOWN);
    return response;
  }

  absl::Status Follow(grpc::ServerContext& context, const std::string& service,
                      grpc::ServerWriter<Response>& writer) {
    const Response first = StateOf(service);
    writer.Write(first);
    while (serving_) {
      if (context.IsCancelled()) return Interrupt::Error();
      std::unique_lock lock(mutex_);
      stopped_.wait_for(lock, std::chrono::seconds(1), [this] { return !serving_; });
    }
    if (first.status() == Response::SERVING) writer.Write(StateOf(service));
    return absl::UnavailableError("the server is stopping");
  }

  const Gate& gate_;
  std::mutex mutex_;
  std::condition_variable stopped_;
  std::atomic<bool> serving_ = true;
  std::atomic<int> watchers_ = 0;
};

}  // namespace pathlift::rpc

#endif  // PATHLIFT_SERVER_SERVICE_RPC_HEALTH_SERVICE_H_
