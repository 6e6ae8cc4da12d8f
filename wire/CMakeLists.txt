# The form in which solutions travel, for the server and the client alike.
add_library(pathlift_wire STATIC blocks.cc numbers.cc totals.cc)
target_include_directories(pathlift_wire PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_compile_features(pathlift_wire PUBLIC cxx_std_20)
# It is part of the client library, which a user may link into a shared one.
set_target_properties(pathlift_wire PROPERTIES POSITION_INDEPENDENT_CODE ON)
pathlift_keep_fast(pathlift_wire)
