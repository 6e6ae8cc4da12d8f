# rpc/ has the handlers, gate/ what every call passes first, and process/ the program around them.
find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(OpenSSL REQUIRED)
find_package(prometheus-cpp CONFIG REQUIRED)
find_package(spdlog REQUIRED)

# The parts of the service that need no gRPC.
add_library(pathlift_delivery STATIC
  rpc/batch_encoder.cc rpc/label_feed.cc rpc/path_source.cc
  rpc/unknown_label.cc)
target_link_libraries(pathlift_delivery PUBLIC pathlift_engine)

add_library(pathlift_operations STATIC
  gate/admission.cc gate/keyring.cc gate/log.cc gate/memory_cap.cc gate/metrics.cc gate/priority.cc
  gate/security.cc process/listener.cc)
target_link_libraries(pathlift_operations
  PUBLIC pathlift_access
  PRIVATE absl::cleanup absl::time nlohmann_json::nlohmann_json OpenSSL::Crypto prometheus-cpp::pull
          spdlog::spdlog Threads::Threads)

add_library(pathlift_service STATIC
  gate/gate.cc gate/named_options.cc rpc/file_names.cc rpc/job.cc
  rpc/draw_rpc.cc rpc/feed_rpc.cc rpc/graph_rpcs.cc rpc/hops.cc rpc/path_rpcs.cc rpc/query_groups.cc rpc/query_rules.cc
  process/server.cc rpc/table_upload.cc rpc/upload.cc)
target_link_libraries(pathlift_service
  PUBLIC pathlift_operations pathlift_store
  PRIVATE pathlift_engine pathlift_delivery pathlift_drawing pathlift_formats pathlift_proto
          pathlift_health_proto pathlift_reflection_proto pathlift_writers absl::flat_hash_set
          absl::synchronization)
target_compile_definitions(pathlift_service PRIVATE PATHLIFT_VERSION="${PROJECT_VERSION}")

add_executable(pathlift-server process/flags.cc process/main.cc process/private_folder.cc)
target_compile_definitions(pathlift-server PRIVATE PATHLIFT_VERSION="${PROJECT_VERSION}")
target_link_libraries(pathlift-server
  PRIVATE pathlift_service absl::time CLI11::CLI11 spdlog::spdlog)
# Flag parsing is slow to optimise. With -O0, the linker would give its slow templates to all files.
set_source_files_properties(process/flags.cc
  PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O1>)
# It replaces operator new, which must not be inlined into its callers.
set_source_files_properties(gate/memory_cap.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
