find_package(SQLite3 REQUIRED)

pathlift_add_test(store_test
  SOURCES graph_store_test.cc derived_cache_test.cc upgrade_test.cc
  LIBRARIES pathlift_store SQLite::SQLite3 Threads::Threads)
