add_library(pathlift_graph STATIC
  components.cc distances.cc graph.cc graph_builder.cc label_finder.cc label_index.cc subgraph.cc)
target_link_libraries(pathlift_graph PUBLIC pathlift_base absl::strings absl::flat_hash_map)
