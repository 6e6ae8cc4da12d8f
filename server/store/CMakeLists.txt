find_package(OpenSSL REQUIRED)
find_package(SQLite3 3.33 REQUIRED)

add_library(pathlift_store STATIC
  archive.cc column_bytes.cc data_folder.cc database.cc digest.cc graph_bytes.cc graph_id.cc
  graph_store.cc derived_cache.cc kernel_definitions.cc loaded_graphs.cc store_options.cc wipe.cc)
target_link_libraries(pathlift_store
  PUBLIC pathlift_engine
  PRIVATE OpenSSL::Crypto SQLite::SQLite3 absl::cleanup absl::str_format)
