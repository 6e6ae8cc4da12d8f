add_library(pathlift_graph STATIC
  cell_values.cc column.cc columns.cc dates.cc decimal.cc
  components.cc distances.cc graph.cc graph_builder.cc label_finder.cc label_index.cc nearest.cc pieces.cc subgraph.cc)
target_link_libraries(pathlift_graph PUBLIC pathlift_base absl::strings absl::flat_hash_map)
