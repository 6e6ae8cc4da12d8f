find_package(PkgConfig REQUIRED)
find_package(LibArchive REQUIRED)
find_package(ZLIB REQUIRED)
pkg_check_modules(zstd REQUIRED IMPORTED_TARGET libzstd)

add_library(pathlift_formats STATIC
  detect.cc direction.cc encoding.cc foreign.cc lookalikes.cc read_graph.cc registry.cc sink.cc source.cc text.cc
  packing/archive.cc packing/compression.cc packing/content.cc packing/sheet.cc packing/unpack.cc
  packing/workbook.cc frame.cc grid.cc tables/signs.cc
  tables/bare_rows.cc tables/header_doubts.cc tables/late_doubts.cc
  tables/cells.cc tables/column_names.cc tables/dialect.cc tables/doubts.cc tables/edge_rows.cc
  tables/ends.cc tables/excerpt.cc tables/formats.cc tables/header.cc tables/layout.cc
  tables/lists.cc tables/matrix.cc tables/matrix_shape.cc tables/missing.cc tables/rows.cc
  tables/table.cc tables/dictionary.cc cell_collector.cc column_filler.cc mentions.cc vertex_table.cc
  feed/feed_lines.cc feed/feed_reader.cc)
target_compile_definitions(pathlift_formats PRIVATE ZLIB_CONST)
target_link_libraries(pathlift_formats PUBLIC pathlift_graph
  PRIVATE LibArchive::LibArchive ZLIB::ZLIB PkgConfig::zstd)
add_subdirectory(readers)
