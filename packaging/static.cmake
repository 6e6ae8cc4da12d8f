# Takes gRPC, protobuf, Abseil and libarchive from their archives, if the system has them all.
# Loading their fifty shared libraries is most of the time of a small command. OpenSSL and the
# parsers of XML, SQL and compressed data stay shared, so that the system's updates reach them.
find_package(Protobuf REQUIRED)
find_package(gRPC CONFIG REQUIRED)
find_package(LibArchive REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(libarchive QUIET libarchive)

# An archive does not name what it needs. Of all that libarchive may need, the few readers in use
# take only some, so those that are installed may do.
function(pathlift_link_libarchive_statically)
  include(CheckCSourceCompiles)
  string(REGEX REPLACE "\\.so[.0-9]*$" ".a" archive ${LibArchive_LIBRARY})
  list(REMOVE_ITEM libarchive_STATIC_LIBRARIES archive)
  foreach(name IN LISTS libarchive_STATIC_LIBRARIES)
    find_library(PATHLIFT_LIBRARY_${name} ${name})
    if(PATHLIFT_LIBRARY_${name})
      list(APPEND needed ${PATHLIFT_LIBRARY_${name}})
    endif()
  endforeach()
  set(CMAKE_REQUIRED_LIBRARIES ${archive} ${needed})
  check_c_source_compiles("#include <archive.h>
    int main(void) {
      struct archive* reader = archive_read_new();
      return archive_read_support_format_zip_seekable(reader) + archive_read_support_format_tar(reader) +
             archive_read_support_filter_xz(reader) + archive_read_support_filter_bzip2(reader);
    }" PATHLIFT_LIBARCHIVE_LINKS)
  if(PATHLIFT_LIBARCHIVE_LINKS)
    set_property(TARGET LibArchive::LibArchive PROPERTY IMPORTED_LOCATION ${archive})
    target_link_libraries(LibArchive::LibArchive INTERFACE ${needed})
  endif()
endfunction()

function(pathlift_link_grpc_statically)
  get_directory_property(targets IMPORTED_TARGETS)
  list(FILTER targets INCLUDE REGEX "^(absl|gRPC|protobuf|re2)::")
  foreach(target IN LISTS targets)
    get_target_property(type ${target} TYPE)
    if(type MATCHES "^(SHARED|UNKNOWN)_LIBRARY$")
      get_target_property(shared ${target} LOCATION)
      string(REGEX REPLACE "\\.so[.0-9]*$" ".a" archive_of_${target} ${shared})
      if(EXISTS ${archive_of_${target}})
        list(APPEND found ${target})
      elseif(target MATCHES "^(absl::|gRPC::grpc(\\+\\+)?$|protobuf::libprotobuf$)")
        return() # A mix could hold two copies of Abseil.
      endif()
    endif()
  endforeach()
  foreach(target IN LISTS found)
    get_target_property(configurations ${target} IMPORTED_CONFIGURATIONS)
    foreach(configuration IN LISTS configurations)
      set_property(TARGET ${target} PROPERTY IMPORTED_LOCATION_${configuration} ${archive_of_${target}})
    endforeach()
    set_property(TARGET ${target} PROPERTY IMPORTED_LOCATION ${archive_of_${target}})
  endforeach()
  target_link_libraries(protobuf::libprotobuf INTERFACE z)
  # RE2 is gRPC's last part in C++, and pkg-config gives only its name.
  find_library(PATHLIFT_RE2_ARCHIVE libre2.a)
  if(PATHLIFT_RE2_ARCHIVE AND RE2_FOUND)
    set_property(TARGET re2::re2 PROPERTY INTERFACE_LINK_LIBRARIES ${PATHLIFT_RE2_ARCHIVE})
    set(PATHLIFT_CLI_LINK_OPTIONS -static-libstdc++ -static-libgcc PARENT_SCOPE)
  endif()
endfunction()

pathlift_link_libarchive_statically()
pathlift_link_grpc_statically()
add_link_options(LINKER:--as-needed)
