find_package(PkgConfig REQUIRED)
find_package(ZLIB REQUIRED)
pkg_check_modules(zstd REQUIRED IMPORTED_TARGET libzstd)

pathlift_add_test(formats_test
  SOURCES declared_test.cc evidence_test.cc frame_test.cc kept_columns_test.cc label_index_test.cc
    readers_test.cc tables_test.cc
  LIBRARIES pathlift_formats ZLIB::ZLIB PkgConfig::zstd)
target_compile_definitions(formats_test PRIVATE ZLIB_CONST)
