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
else()
  find_package(recone 0.1 REQUIRED)
endif()

get_target_property(leaked recone::recone INTERFACE_COMPILE_OPTIONS)
if(leaked)
  message(FATAL_ERROR "recone::recone imposes the flags ${leaked}")
endif()

add_executable(consumer main.cpp problem.cpp)
target_link_libraries(consumer PRIVATE recone::recone)

# The same program without zlib and with it.
if(NOT RECONE_URL)
  add_executable(reader reader.cpp)
  target_link_libraries(reader PRIVATE recone::recone)
  add_executable(reader_with_zlib reader.cpp)
  target_link_libraries(reader_with_zlib PRIVATE recone::gzip)
endif()
