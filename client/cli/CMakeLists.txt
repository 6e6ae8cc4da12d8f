find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(xxhash REQUIRED IMPORTED_TARGET libxxhash)

add_library(pathlift_cli STATIC
  block_lines.cc checkpoints.cc console.cc counting.cc draw_command.cc execute.cc forecast.cc
  graph_commands.cc graphviz.cc hop_lines.cc
  kernel_command.cc lift_command.cc line_formatter.cc line_reader.cc no_solution.cc
  options.cc output_file.cc paths_command.cc pin_file.cc plan_file.cc portions.cc
  query_commands.cc replace_file.cc spelling.cc
  stream_printer.cc suggest.cc table_command.cc unmarked_file.cc watch_command.cc
  whole_file.cc write_lines.cc)
set_target_properties(pathlift_cli PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
target_include_directories(pathlift_cli PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(pathlift_cli
  PUBLIC pathlift::client
  PRIVATE absl::cleanup absl::str_format absl::time nlohmann_json::nlohmann_json
          PkgConfig::xxhash Threads::Threads)

add_executable(pathlift flags.cc main.cc)
target_compile_definitions(pathlift PRIVATE PATHLIFT_VERSION="${PROJECT_VERSION}")
target_link_libraries(pathlift PRIVATE pathlift_cli CLI11::CLI11)
target_link_options(pathlift PRIVATE ${PATHLIFT_CLI_LINK_OPTIONS})
# Flag parsing is slow to optimise. With -O0, the linker would give its slow templates to all files.
set_source_files_properties(flags.cc main.cc PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O1>)
add_dependencies(pathlift pathlift-server)
