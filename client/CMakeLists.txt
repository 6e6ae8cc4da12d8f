add_library(pathlift_client STATIC
  attempts.cc client.cc connection.cc edge_chunks.cc path_batch.cc private_server.cc read_some.cc
  rereader.cc rules.cc spawn.cc stream.cc)
add_library(pathlift::client ALIAS pathlift_client)
set_target_properties(pathlift_client PROPERTIES EXPORT_NAME client POSITION_INDEPENDENT_CODE ON)
# Users see only include/, so that no folder of ours can hide one of theirs.
target_include_directories(pathlift_client
  PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
  PRIVATE ${PROJECT_SOURCE_DIR})
target_compile_features(pathlift_client PUBLIC cxx_std_20)
target_link_libraries(pathlift_client
  PUBLIC absl::statusor pathlift_wire
  PRIVATE pathlift_access pathlift_health_proto pathlift_proto absl::cleanup)

if(PATHLIFT_PROGRAMS)
  add_subdirectory(cli)
endif()
