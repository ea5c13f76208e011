# A user's project of two translation units. It takes recone from the git repository RECONE_URL if
# that is set, and otherwise from an installation.
cmake_minimum_required(VERSION 3.21)
project(consumer LANGUAGES CXX)

if(RECONE_URL)
  include(FetchContent)
  FetchContent_Declare(recone GIT_REPOSITORY "${RECONE_URL}" GIT_TAG "${RECONE_TAG}")
  FetchContent_MakeAvailable(recone)
  if(TARGET recone_cli OR TARGET recone_instances)
    message(FATAL_ERROR "recone builds its own programs inside a user's project")
  endif()
  get_target_property(is_on_demand recone::compiled EXCLUDE_FROM_ALL)
  if(NOT is_on_demand)
    message(FATAL_ERROR "recone::compiled is built for users of the headers alone")
  endif()
else()
  find_package(recone 0.1 REQUIRED)
endif()

get_target_property(leaked recone::recone INTERFACE_COMPILE_OPTIONS)
if(leaked)
  message(FATAL_ERROR "recone::recone imposes the flags ${leaked}")
endif()

add_executable(consumer main.cpp problem.cpp)
target_link_libraries(consumer PRIVATE recone::recone)

add_executable(compiled_consumer main.cpp problem.cpp)
target_link_libraries(compiled_consumer PRIVATE recone::compiled)

add_library(module SHARED module.cpp)
target_link_libraries(module PRIVATE recone::compiled)
add_executable(host host.cpp)
target_link_libraries(host PRIVATE module)

# This one must fail to link.
add_library(mismatched SHARED EXCLUDE_FROM_ALL problem.cpp)
target_link_libraries(mismatched PRIVATE recone::compiled)
target_compile_definitions(mismatched PRIVATE EIGEN_DONT_VECTORIZE)

# The same program without zlib and with it.
if(NOT RECONE_URL)
  add_executable(reader reader.cpp)
  target_link_libraries(reader PRIVATE recone::recone)
  add_executable(reader_with_zlib reader.cpp)
  target_link_libraries(reader_with_zlib PRIVATE recone::gzip)
endif()
