# A project of its own that uses Pathlift: installed, or with -DPATHLIFT_GIT=URL fetched.
cmake_minimum_required(VERSION 3.25)
project(busiest LANGUAGES CXX)

if(PATHLIFT_GIT)
  include(FetchContent)
  FetchContent_Declare(pathlift GIT_REPOSITORY ${PATHLIFT_GIT} GIT_TAG origin/HEAD)
  FetchContent_MakeAvailable(pathlift)
elseif(NOT TARGET pathlift::client)
  find_package(pathlift 0.3 REQUIRED)
endif()

add_executable(busiest busiest.cc)
target_link_libraries(busiest PRIVATE pathlift::client)
