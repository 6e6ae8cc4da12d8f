# What is installed, as the components "programs" and "library", and a Debian package of each.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

if(PATHLIFT_PROGRAMS)
  install(TARGETS pathlift pathlift-server COMPONENT programs)
  set(completions ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
  foreach(program pathlift pathlift-server)
    install(FILES completion.bash DESTINATION ${completions} RENAME ${program} COMPONENT programs)
  endforeach()
  install(FILES ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/CHANGELOG.md
    DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/pathlift COMPONENT programs)
  install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs ${PROJECT_SOURCE_DIR}/examples
    DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/pathlift COMPONENT programs
    PATTERN __pycache__ EXCLUDE)
  install(DIRECTORY ${PROJECT_SOURCE_DIR}/bench
    DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/pathlift COMPONENT programs
    FILES_MATCHING PATTERN *.md PATTERN *.svg PATTERN sections EXCLUDE PATTERN __pycache__ EXCLUDE)
endif()

set(config_dir ${CMAKE_INSTALL_LIBDIR}/cmake/pathlift)
install(TARGETS pathlift_client pathlift_access pathlift_health_proto pathlift_proto pathlift_wire
  EXPORT pathlift-targets COMPONENT library INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/client/include/pathlift ${PROJECT_SOURCE_DIR}/proto/pathlift
  ${PROJECT_SOURCE_DIR}/wire/include/pathlift
  TYPE INCLUDE COMPONENT library)
install(EXPORT pathlift-targets NAMESPACE pathlift:: DESTINATION ${config_dir} COMPONENT library)
write_basic_package_version_file(pathlift-config-version.cmake COMPATIBILITY SameMinorVersion)
install(FILES pathlift-config.cmake ${CMAKE_CURRENT_BINARY_DIR}/pathlift-config-version.cmake
  DESTINATION ${config_dir} COMPONENT library)

if(NOT PROJECT_IS_TOP_LEVEL)
  return() # CPack's settings belong to the outermost project.
endif()
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Pathlift maintainers")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "lists, counts and samples simple paths and cycles")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
# Whatever the packager's umask.
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
  OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)

set(CPACK_DEBIAN_PROGRAMS_PACKAGE_NAME pathlift)
set(CPACK_DEBIAN_PROGRAMS_PACKAGE_SECTION math)
set(CPACK_DEBIAN_PROGRAMS_DESCRIPTION "The gRPC server and its command line.")
set(CPACK_DEBIAN_PROGRAMS_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PROGRAMS_PACKAGE_RECOMMENDS "ca-certificates, graphviz")

set(CPACK_DEBIAN_LIBRARY_PACKAGE_NAME libpathlift-dev)
set(CPACK_DEBIAN_LIBRARY_PACKAGE_SECTION libdevel)
set(CPACK_DEBIAN_LIBRARY_DESCRIPTION "The C++ client library, its CMake package and the API's definition.")
# gRPC's CMake package fails without its compiler plugins.
set(CPACK_DEBIAN_LIBRARY_PACKAGE_DEPENDS
  "libabsl-dev, libgrpc++-dev, libprotobuf-dev, libssl-dev, protobuf-compiler-grpc")
set(CPACK_DEBIAN_LIBRARY_PACKAGE_RECOMMENDS pathlift)
include(CPack)
