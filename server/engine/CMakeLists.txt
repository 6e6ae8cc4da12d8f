find_package(PkgConfig REQUIRED)
pkg_check_modules(GMPXX REQUIRED IMPORTED_TARGET gmpxx)

# One library. Each folder's files compile together, so private names must differ within a folder.
add_library(pathlift_engine STATIC batch.cc)
foreach(folder columns prune instance estimate tree direct kernel classes states formulas walks ranking rules rings plan groups feed)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cc)
  target_sources(pathlift_engine PRIVATE ${sources})
  set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${folder})
endforeach()
set_target_properties(pathlift_engine PROPERTIES UNITY_BUILD_MODE GROUP)
target_link_libraries(pathlift_engine PUBLIC
  pathlift_graph pathlift_wire PkgConfig::GMPXX absl::cleanup absl::flat_hash_set absl::inlined_vector absl::node_hash_map
  Threads::Threads)
