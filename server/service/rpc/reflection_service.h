#ifndef PATHLIFT_SERVER_SERVICE_RPC_REFLECTION_SERVICE_H_
#define PATHLIFT_SERVER_SERVICE_RPC_REFLECTION_SERVICE_H_

#include <google/protobuf/descriptor.h>
#include <google/protobuf/descriptor.pb.h>

#include <set>
#include <string>
#include <vector>

#include "grpc/health/v1/health.grpc.pb.h"
#include "grpc/reflection/v1/reflection.grpc.pb.h"
#include "grpc/reflection/v1alpha/reflection.grpc.pb.h"
#include "server/service/gate/gate.h"

namespace pathlift::rpc {

// gRPC's standard reflection, in either of its two versions, which differ only in name. The one
// that comes with gRPC has only the older, and cannot be put behind the gate.
template <typename Version, typename Request, typename Response>
class ReflectionService final : public Version::Service {
 public:
  explicit ReflectionService(const Gate& gate) : gate_(gate) {}

  grpc::Status ServerReflectionInfo(grpc::ServerContext* context,
                                    grpc::ServerReaderWriter<Response, Request>* stream) override {
    return gate_.Pass(*context, {Version::service_full_name(), "ServerReflectionInfo", kBothStream},
                      Weight::kEndless, [&](Call& call) {
                        for (Request request; call.Read(*stream, request);) {
                          if (!call.Write(*stream, Answer(request))) return Interrupt::Error();
                        }
                        return absl::OkStatus();
                      });
  }

 private:
  using File = google::protobuf::FileDescriptor;

  static Response Answer(const Request& request) {
    const auto& pool = *google::protobuf::DescriptorPool::generated_pool();
    Response response;
    response.set_valid_host(request.host());
    *response.mutable_original_request() = request;
    if (request.has_list_services()) {
      for (const char* name :
           {v1::PathliftService::service_full_name(), grpc::health::v1::Health::service_full_name(),
            Version::service_full_name()}) {
        response.mutable_list_services_response()->add_service()->set_name(name);
      }
    } else if (request.has_file_by_filename()) {
      AddFiles(pool.FindFileByName(request.file_by_filename()), response);
    } else if (request.has_file_containing_symbol()) {
      // The pool loads a file for the name of a service, but not for that of a method.
      const std::string& symbol = request.file_containing_symbol();
      pool.FindServiceByName(symbol.substr(0, symbol.rfind('.')));
      AddFiles(pool.FindFileContainingSymbol(symbol), response);
    } else if (pool.FindMessageTypeByName(request.all_extension_numbers_of_type()) != nullptr) {
      response.mutable_all_extension_numbers_response()->set_base_type_name(
          request.all_extension_numbers_of_type());  // No type has extensions.
    }
    if (response.message_response_case() == Response::MESSAGE_RESPONSE_NOT_SET) {
      response.mutable_error_response()->set_error_code(grpc::StatusCode::NOT_FOUND);
      response.mutable_error_response()->set_error_message("there is no such file or symbol");
    }
    return response;
  }

  // The file, unless it is null, and then all that it imports.
  static void AddFiles(const File* root, Response& response) {
    std::set<const File*> seen = {nullptr};
    for (std::vector<const File*> open = {root}; !open.empty();) {
      const File* file = open.back();
      open.pop_back();
      if (!seen.insert(file).second) continue;
      google::protobuf::FileDescriptorProto proto;
      file->CopyTo(&proto);
      response.mutable_file_descriptor_response()->add_file_descriptor_proto(
          proto.SerializeAsString());
      for (int i = 0; i < file->dependency_count(); ++i) open.push_back(file->dependency(i));
    }
  }

  const Gate& gate_;
};

using Reflection = ReflectionService<grpc::reflection::v1::ServerReflection,
                                     grpc::reflection::v1::ServerReflectionRequest,
                                     grpc::reflection::v1::ServerReflectionResponse>;
using AlphaReflection = ReflectionService<grpc::reflection::v1alpha::ServerReflection,
                                          grpc::reflection::v1alpha::ServerReflectionRequest,
                                          grpc::reflection::v1alpha::ServerReflectionResponse>;

}  // namespace pathlift::rpc

#endif  // PATHLIFT_SERVER_SERVICE_RPC_REFLECTION_SERVICE_H_
