add_library(pathlift_client STATIC
  attempts.cc client.cc connection.cc edge_chunks.cc feed.cc path_batch.cc private_server.cc read_some.cc
  query_proto.cc rereader.cc spawn.cc stream.cc totals.cc)
add_library(pathlift::client ALIAS pathlift_client)
set_target_properties(pathlift_client PROPERTIES EXPORT_NAME client POSITION_INDEPENDENT_CODE ON)
# Users see only include/ and the API, so that no folder of ours can hide one of theirs.
target_include_directories(pathlift_client
  PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
         $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/proto>
  PRIVATE ${PROJECT_SOURCE_DIR})
target_compile_definitions(pathlift_client PRIVATE PATHLIFT_VERSION="${PROJECT_VERSION}")
target_compile_features(pathlift_client PUBLIC cxx_std_20)
target_link_libraries(pathlift_client
  PUBLIC absl::statusor pathlift_wire
  PRIVATE pathlift_access pathlift_health_proto pathlift_proto absl::cleanup)

if(PATHLIFT_PROGRAMS)
  add_subdirectory(cli)
endif()
