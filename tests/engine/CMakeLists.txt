add_library(pathlift_test_harness STATIC harness.cc oracle.cc sketches.cc)
target_link_libraries(pathlift_test_harness PUBLIC pathlift_engine)
pathlift_keep_fast(pathlift_test_harness)

pathlift_add_test(search_test
  SOURCES delay_test.cc kernel_test.cc lift_test.cc local_test.cc stream_test.cc
  LIBRARIES pathlift_test_harness)
pathlift_add_test(prune_test
  SOURCES prune_test.cc silence_test.cc
  LIBRARIES pathlift_test_harness)
pathlift_add_test(states_test
  SOURCES states_test.cc
  LIBRARIES pathlift_test_harness)
pathlift_add_test(formulas_test
  SOURCES estimate_test.cc formulas_test.cc
  LIBRARIES pathlift_test_harness)
pathlift_add_test(rules_test
  SOURCES ruled_cases.cc rules_oracle.cc rules_test.cc walks_test.cc
  LIBRARIES pathlift_test_harness)
pathlift_add_test(ranking_test
  SOURCES ranking_test.cc
  LIBRARIES pathlift_test_harness)
pathlift_add_test(routes_test
  SOURCES routes_test.cc ruled_cases.cc rules_oracle.cc
  LIBRARIES pathlift_test_harness)
pathlift_add_test(rings_test
  SOURCES rings_test.cc ruled_cases.cc rules_oracle.cc
  LIBRARIES pathlift_test_harness)
pathlift_add_test(values_test
  SOURCES values_test.cc
  LIBRARIES pathlift_test_harness)
pathlift_add_test(count_test
  SOURCES count_test.cc pitfall_test.cc sample_test.cc
  LIBRARIES pathlift_test_harness pathlift_engine)
pathlift_add_test(decorations_test
  SOURCES decorations_test.cc
  LIBRARIES pathlift_test_harness absl::str_format)
pathlift_add_test(groups_test
  SOURCES groups_test.cc ruled_cases.cc rules_oracle.cc
  LIBRARIES pathlift_test_harness)
