pathlift_add_test(store_test
  SOURCES graph_store_test.cc derived_cache_test.cc
  LIBRARIES pathlift_store Threads::Threads)
