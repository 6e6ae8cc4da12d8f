# The readers are part of pathlift_formats, whose registry and sink they call and are called by.
find_package(EXPAT 2.4 REQUIRED GLOBAL)
find_package(nlohmann_json REQUIRED GLOBAL)
find_library(CGRAPH_LIBRARY cgraph REQUIRED)

target_sources(pathlift_formats PRIVATE
  alist.cc declarations.cc dimacs.cc dot.cc dot_guard.cc dot_tokens.cc gexf.cc gml.cc graph6.cc
  graphml.cc grouped.cc json.cc json_table.cc json_tree.cc lines.cc matrix_market.cc metis.cc
  node_link.cc pajek.cc sif.cc single_values.cc tgf.cc ucinet.cc words.cc xgmml.cc xml.cc
  xml_cells.cc)
target_link_libraries(pathlift_formats PRIVATE
  EXPAT::EXPAT nlohmann_json::nlohmann_json ${CGRAPH_LIBRARY})
