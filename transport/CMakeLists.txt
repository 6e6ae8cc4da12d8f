# What both ends of a connection share: addresses, credentials and keepalive.
find_package(OpenSSL REQUIRED)

add_library(pathlift_access STATIC access.cc)
target_include_directories(pathlift_access PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
target_link_libraries(pathlift_access PUBLIC absl::statusor PRIVATE OpenSSL::Crypto)
# It is part of the client library, which a user may link into a shared one.
set_target_properties(pathlift_access PROPERTIES POSITION_INDEPENDENT_CODE ON)
