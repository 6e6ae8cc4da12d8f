find_package(Protobuf REQUIRED)
find_package(gRPC CONFIG REQUIRED)
find_path(GRPC_PROTO_DIR grpc/health/v1/health.proto
  PATHS /usr/local/share /usr/share PATH_SUFFIXES grpc-proto REQUIRED
  DOC "The folder of gRPC's standard definitions, from the grpc-proto project")

# These are part of the client library, which a user may link into a shared one.
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

# pathlift_add_protos(TARGET FOLDER NAME...) compiles each FOLDER/NAME.proto.
function(pathlift_add_protos target folder)
  add_library(${target} STATIC)
  foreach(name IN LISTS ARGN)
    set(source ${folder}/${name}.proto)
    set(stem ${CMAKE_CURRENT_BINARY_DIR}/${name})
    add_custom_command(
      OUTPUT ${stem}.pb.cc ${stem}.pb.h ${stem}.grpc.pb.cc ${stem}.grpc.pb.h
      COMMAND protobuf::protoc --proto_path=${folder}
              --cpp_out=${CMAKE_CURRENT_BINARY_DIR} --grpc_out=${CMAKE_CURRENT_BINARY_DIR}
              --plugin=protoc-gen-grpc=$<TARGET_FILE:gRPC::grpc_cpp_plugin> ${source}
      DEPENDS ${source}
      VERBATIM)
    target_sources(${target} PRIVATE ${stem}.pb.cc ${stem}.grpc.pb.cc)
    set_source_files_properties(${stem}.pb.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  endforeach()
  target_include_directories(${target} SYSTEM PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_BINARY_DIR}>)
  target_link_libraries(${target} PUBLIC gRPC::grpc++ protobuf::libprotobuf)
endfunction()

pathlift_add_protos(pathlift_proto ${CMAKE_CURRENT_SOURCE_DIR} pathlift/v1/pathlift)
pathlift_add_protos(pathlift_health_proto ${GRPC_PROTO_DIR} grpc/health/v1/health)
if(PATHLIFT_PROGRAMS)
  pathlift_add_protos(pathlift_reflection_proto ${GRPC_PROTO_DIR}
    grpc/reflection/v1/reflection grpc/reflection/v1alpha/reflection)
endif()
