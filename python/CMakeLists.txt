# The extension module recone._native. pip builds it, through the pyproject.toml at the top.
cmake_minimum_required(VERSION 3.21)
project(recone_python LANGUAGES CXX)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module
  OPTIONAL_COMPONENTS Development.SABIModule)
find_package(nanobind CONFIG REQUIRED)
find_package(nlohmann_json 3.8 REQUIRED)

# Most of the build is recone::compiled. With recone_ROOT, an installed one is used instead.
if(recone_ROOT)
  find_package(recone REQUIRED)
else()
  set(RECONE_WITH_GMP OFF)
  set(RECONE_WITH_ZLIB OFF)
  add_subdirectory(.. recone EXCLUDE_FROM_ALL)
endif()

# Of two copies of a template the linker keeps the first. This file repeats the library's solvers,
# so it is an archive that comes after the library, whose copies are optimized more.
add_library(recone_remote STATIC src/remote.cpp)
target_link_libraries(recone_remote PRIVATE recone::compiled)
set_target_properties(recone_remote PROPERTIES POSITION_INDEPENDENT_CODE ON)

nanobind_add_module(_native STABLE_ABI NOMINSIZE src/module.cpp)
target_link_libraries(_native PRIVATE recone::compiled recone_remote nlohmann_json::nlohmann_json)
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  target_link_options(_native PRIVATE LINKER:--exclude-libs,ALL)
endif()

foreach(target _native recone_remote)
  target_compile_options(${target} PRIVATE -Wall -Wextra "$<$<CONFIG:Release>:-O1>")
  set_target_properties(${target} PROPERTIES CXX_SCAN_FOR_MODULES OFF)
endforeach()

install(TARGETS _native LIBRARY DESTINATION recone COMPONENT python)
