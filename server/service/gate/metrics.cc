#include "server/service/gate/metrics.h"

#include <prometheus/counter.h>
#include <prometheus/exposer.h>
#include <prometheus/histogram.h>
#include <prometheus/metric_family.h>
#include <prometheus/registry.h>

#include <array>
#include <exception>
#include <utility>

namespace pathlift {
namespace {

// As gRPC's usual dashboards spell them.
constexpr std::array kCodeNames = {
    "OK",       "Canceled",       "Unknown",          "InvalidArgument",   "DeadlineExceeded",
    "NotFound", "AlreadyExists",  "PermissionDenied", "ResourceExhausted", "FailedPrecondition",
    "Aborted",  "OutOfRange",     "Unimplemented",    "Internal",          "Unavailable",
    "DataLoss", "Unauthenticated"};

prometheus::Histogram::BucketBoundaries Seconds() {
  return {1e-5, 1e-4, 3e-4, 1e-3, 3e-3, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 60, 600, 3600};
}

prometheus::Labels LabelsOf(const CallRecord& call) {
  return {{"grpc_service", std::string(call.service)},
          {"grpc_method", std::string(call.method)},
          {"grpc_type", std::string(call.type)}};
}

class Gauges final : public prometheus::Collectable {
 public:
  explicit Gauges(std::vector<Metrics::Gauge> gauges) : gauges_(std::move(gauges)) {}

  std::vector<prometheus::MetricFamily> Collect() const override {
    std::vector<prometheus::MetricFamily> families;
    for (const Metrics::Gauge& gauge : gauges_) {
      prometheus::ClientMetric metric;
      metric.gauge.value = static_cast<double>(gauge.read());
      families.push_back({gauge.name, gauge.help, prometheus::MetricType::Gauge, {metric}});
    }
    return families;
  }

 private:
  std::vector<Metrics::Gauge> gauges_;
};

class PrometheusMetrics final : public Metrics {
 public:
  PrometheusMetrics(const std::string& address, std::vector<Gauge> gauges)
      : gauges_(std::make_shared<Gauges>(std::move(gauges))), exposer_(address) {
    exposer_.RegisterCollectable(registry_);
    exposer_.RegisterCollectable(gauges_);
  }

  int port() const override { return exposer_.GetListeningPorts().front(); }

  void CallStarted(const CallRecord& call) override { started_.Add(LabelsOf(call)).Increment(); }

  void CallEnded(const CallRecord& call) override {
    prometheus::Labels labels = LabelsOf(call);
    durations_.Add(labels, Seconds()).Observe(call.seconds);
    labels["grpc_code"] = kCodeNames[static_cast<size_t>(call.status.code())];
    handled_.Add(labels).Increment();
  }

  void PathsSent(uint64_t count, bool first, double seconds) override {
    paths_.Increment(static_cast<double>(count));
    (first ? first_path_ : gaps_).Observe(seconds);
  }

  void FeedAnswered(uint64_t rows, uint64_t results, double seconds) override {
    feed_rows_.Increment(static_cast<double>(rows));
    feed_results_.Increment(static_cast<double>(results));
    if (results != 0) feed_delays_.Observe(seconds);
  }

 private:
  using Counters = prometheus::Family<prometheus::Counter>;
  using Histograms = prometheus::Family<prometheus::Histogram>;

  Counters& AddCounters(const char* name, const char* help) {
    return prometheus::BuildCounter().Name(name).Help(help).Register(*registry_);
  }
  Histograms& AddHistograms(const char* name, const char* help) {
    return prometheus::BuildHistogram().Name(name).Help(help).Register(*registry_);
  }

  std::shared_ptr<prometheus::Registry> registry_ = std::make_shared<prometheus::Registry>();
  Counters& started_ = AddCounters("grpc_server_started_total", "Calls that have begun.");
  Counters& handled_ = AddCounters("grpc_server_handled_total", "Calls that have ended.");
  Histograms& durations_ = AddHistograms("grpc_server_handling_seconds", "How long calls took.");
  prometheus::Counter& paths_ =
      AddCounters("pathlift_paths_sent_total", "Paths and cycles sent.").Add({});
  prometheus::Histogram& first_path_ =
      AddHistograms("pathlift_first_path_seconds", "From the start of a call to its first path.")
          .Add({}, Seconds());
  prometheus::Histogram& gaps_ =
      AddHistograms("pathlift_path_gap_seconds", "The search between two flushes of paths.")
          .Add({}, Seconds());
  prometheus::Counter& feed_rows_ =
      AddCounters("pathlift_feed_rows_total", "Rows of feeds read.").Add({});
  prometheus::Counter& feed_results_ =
      AddCounters("pathlift_feed_results_total", "Cycles and counts of feeds sent.").Add({});
  prometheus::Histogram& feed_delays_ =
      AddHistograms("pathlift_feed_delay_seconds",
                    "From taking a feed's rows to sending their results.")
          .Add({}, Seconds());
  std::shared_ptr<Gauges> gauges_;
  prometheus::Exposer exposer_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Metrics>> Metrics::Serve(const std::string& address,
                                                        std::vector<Gauge> gauges) {
  try {
    return std::make_unique<PrometheusMetrics>(address, std::move(gauges));
  } catch (const std::exception&) {
    return absl::UnavailableError("cannot serve metrics on " + address +
                                  ": it is in use, or no address of this machine");
  }
}

}  // namespace pathlift
