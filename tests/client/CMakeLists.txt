add_executable(client_test access_test.cc client_test.cc priority_test.cc spelling_test.cc)
target_link_libraries(client_test
  PRIVATE pathlift_access pathlift_cli pathlift_delivery pathlift_operations
          GTest::gmock GTest::gtest_main)
add_dependencies(client_test pathlift-server)
add_test(NAME client_test COMMAND client_test)

pathlift_add_test(wire_test
  SOURCES blocks_test.cc wire_test.cc
  LIBRARIES pathlift_cli pathlift_delivery)
