add_library(pathlift_base STATIC race.cc)
target_include_directories(pathlift_base PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(pathlift_base PUBLIC absl::cleanup absl::statusor Threads::Threads)
