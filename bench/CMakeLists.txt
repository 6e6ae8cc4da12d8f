add_library(bench_support STATIC support.cc)
target_link_libraries(bench_support PUBLIC pathlift_formats)

add_executable(bench-baseline baseline.cc)
target_link_libraries(bench-baseline PRIVATE bench_support)

add_executable(bench-local-baseline local_baseline.cc)
target_link_libraries(bench-local-baseline PRIVATE bench_support)

add_executable(bench-short-baseline short_baseline.cc)
target_link_libraries(bench-short-baseline PRIVATE bench_support)

add_executable(bench-routes-baseline routes_baseline.cc)
target_link_libraries(bench-routes-baseline PRIVATE bench_support)

add_executable(bench-rules-baseline rules_baseline.cc)
target_link_libraries(bench-rules-baseline PRIVATE bench_support)

add_executable(bench-rings-baseline rings_baseline.cc)
target_link_libraries(bench-rings-baseline PRIVATE bench_support)

add_executable(bench-load load.cc)
target_link_libraries(bench-load PRIVATE bench_support)

add_executable(bench-engine engine.cc)
target_link_libraries(bench-engine PRIVATE bench_support pathlift_delivery)

add_executable(bench-messages messages.cc)
target_link_libraries(bench-messages PRIVATE bench_support pathlift::client)

add_executable(bench-batches batches.cc)
target_link_libraries(bench-batches PRIVATE bench_support pathlift::client)

add_executable(bench-idle-server idle_server.cc)
target_link_libraries(bench-idle-server PRIVATE bench_support pathlift_proto)
target_compile_definitions(bench-idle-server PRIVATE PATHLIFT_VERSION="${PROJECT_VERSION}")

add_custom_target(benchmarks)
add_dependencies(benchmarks
  pathlift pathlift-server bench-baseline bench-batches bench-engine bench-idle-server bench-load
  bench-local-baseline bench-messages bench-rings-baseline bench-routes-baseline
  bench-rules-baseline bench-short-baseline)
