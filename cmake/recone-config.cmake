# find_package(recone) gives recone::recone, and recone::compiled if that library is installed.
# Where GMP is installed it also gives recone::exact, and where zlib is, recone::gzip.

include(CMakeFindDependencyMacro)
find_dependency(Eigen3 3.4 NO_MODULE)
find_dependency(Threads)

list(PREPEND CMAKE_MODULE_PATH "${CMAKE_CURRENT_LIST_DIR}")
find_package(GLPK QUIET MODULE)
find_package(GMP QUIET MODULE)
list(POP_FRONT CMAKE_MODULE_PATH)
if(NOT TARGET GLPK::GLPK)
  set(recone_FOUND FALSE)
  set(recone_NOT_FOUND_MESSAGE "recone needs GLPK. On Debian and Ubuntu, install libglpk-dev.")
  return()
endif()

include("${CMAKE_CURRENT_LIST_DIR}/recone-targets.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/recone-compiled.cmake" OPTIONAL)

if(TARGET GMP::gmpxx AND NOT TARGET recone::exact)
  add_library(recone::exact INTERFACE IMPORTED)
  target_link_libraries(recone::exact INTERFACE recone::recone GMP::gmpxx)
endif()

find_package(ZLIB QUIET)
if(TARGET ZLIB::ZLIB AND NOT TARGET recone::gzip)
  add_library(recone::gzip INTERFACE IMPORTED)
  target_link_libraries(recone::gzip INTERFACE recone::recone ZLIB::ZLIB)
  target_compile_definitions(recone::gzip INTERFACE RECONE_HAS_ZLIB)
endif()
