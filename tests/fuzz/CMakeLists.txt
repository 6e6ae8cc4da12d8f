find_package(LibArchive REQUIRED)

add_executable(read_fuzzer read_fuzzer.cc)
target_link_libraries(read_fuzzer PRIVATE pathlift_formats LibArchive::LibArchive)
target_link_options(read_fuzzer PRIVATE -fsanitize=fuzzer)

# The same headers take most of each file's build time.
target_precompile_headers(pathlift_formats PRIVATE
  <algorithm> <map> <vector> <absl/status/statusor.h> <absl/strings/str_cat.h>)

pathlift_keep_fast(pathlift_formats)

# Tracing UBSan's own comparisons would take half the run. Those of strings are still traced.
foreach(target pathlift_graph pathlift_formats read_fuzzer)
  target_compile_options(${target} PRIVATE
    -fno-sanitize-coverage=trace-cmp -fsanitize-address-use-after-return=never)
endforeach()
