cmake_minimum_required(VERSION 3.21)
project(recone
  VERSION 0.1.0
  DESCRIPTION "Recession cones and frontiers of vector optimization problems"
  LANGUAGES CXX)

option(RECONE_BUILD_COMPILED "Build and install recone::compiled even if nothing links to it"
  ${PROJECT_IS_TOP_LEVEL})
option(RECONE_BUILD_CLI "Build the recone command" ${PROJECT_IS_TOP_LEVEL})
option(RECONE_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(RECONE_BUILD_EXAMPLES "Build the examples" ${PROJECT_IS_TOP_LEVEL})
option(RECONE_BUILD_FUZZERS "Build the libFuzzer targets, with clang" OFF)
option(RECONE_NATIVE "Compile recone::compiled and the project's programs for this processor" OFF)
option(RECONE_WITH_GMP "Offer exact arithmetic if GMP is found" ON)
option(RECONE_WITH_ZLIB "Read .gz files if zlib is found" ON)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Release, Debug, RelWithDebInfo or None" FORCE)
endif()

list(PREPEND CMAKE_MODULE_PATH "${PROJECT_SOURCE_DIR}/cmake")
include(GNUInstallDirs)

find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(GLPK REQUIRED)
find_package(Threads REQUIRED)

add_library(recone INTERFACE)
add_library(recone::recone ALIAS recone)
target_compile_features(recone INTERFACE cxx_std_20)
target_include_directories(recone INTERFACE
  "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>"
  "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
target_link_libraries(recone INTERFACE Eigen3::Eigen GLPK::GLPK Threads::Threads)

# recone::exact adds what recone/rational.hpp needs.
if(RECONE_WITH_GMP)
  find_package(GMP)
endif()
if(RECONE_WITH_GMP AND GMP_FOUND)
  add_library(recone_exact INTERFACE)
  add_library(recone::exact ALIAS recone_exact)
  target_link_libraries(recone_exact INTERFACE recone::recone GMP::gmpxx)
endif()

# recone::gzip lets the readers unpack .gz files.
if(RECONE_WITH_ZLIB)
  find_package(ZLIB)
endif()
if(RECONE_WITH_ZLIB AND ZLIB_FOUND)
  add_library(recone_gzip INTERFACE)
  add_library(recone::gzip ALIAS recone_gzip)
  target_link_libraries(recone_gzip INTERFACE recone::recone ZLIB::ZLIB)
  target_compile_definitions(recone_gzip INTERFACE RECONE_HAS_ZLIB)
endif()

set(recone_warnings -Wall -Wextra -Wpedantic -Wshadow)
# For code whose compile time matters more than its speed.
if(NOT DEFINED RECONE_QUICK_OPTIMIZATION)
  set(RECONE_QUICK_OPTIMIZATION "$<$<CONFIG:Release>:-O1>")
endif()

add_subdirectory(src)
if(RECONE_BUILD_CLI OR RECONE_BUILD_TESTS OR RECONE_BUILD_EXAMPLES OR RECONE_BUILD_FUZZERS)
  include(ReconePrograms)
  add_subdirectory(cli)
endif()
if(RECONE_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(RECONE_BUILD_EXAMPLES)
  add_subdirectory(examples)
endif()
if(RECONE_BUILD_FUZZERS)
  add_subdirectory(tests/fuzz)
endif()

include(ReconeInstall)
