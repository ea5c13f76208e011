# recone::compiled holds no exact instances. These serve all of the project's programs.
add_library(recone_instances STATIC EXCLUDE_FROM_ALL instances.cpp)
target_link_libraries(recone_instances PUBLIC recone::compiled recone_program)
target_compile_options(recone_instances PRIVATE ${RECONE_QUICK_OPTIMIZATION})

# Tests and examples share one precompiled header.
add_library(recone_precompiled OBJECT EXCLUDE_FROM_ALL "${PROJECT_BINARY_DIR}/empty.cpp")
file(CONFIGURE OUTPUT "${PROJECT_BINARY_DIR}/empty.cpp" CONTENT "")
target_link_libraries(recone_precompiled PRIVATE recone::compiled recone_program)
target_compile_options(recone_precompiled PRIVATE -O0)
target_precompile_headers(recone_precompiled PRIVATE instances.hpp)

if(NOT RECONE_BUILD_CLI)
  return()
endif()

# As objects of their own, these need not wait for the libraries.
find_package(CLI11 2.1 REQUIRED)
file(GLOB sources CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" *.cpp)
list(REMOVE_ITEM sources instances.cpp)
add_library(recone_cli_code OBJECT ${sources})
target_link_libraries(recone_cli_code PRIVATE recone::compiled recone_program CLI11::CLI11)
set_source_files_properties(${sources} PROPERTIES COMPILE_OPTIONS "$<$<CONFIG:Release>:-O2>")
set_source_files_properties(arguments.cpp PROPERTIES
  COMPILE_DEFINITIONS RECONE_VERSION="${PROJECT_VERSION}"
  COMPILE_OPTIONS "${RECONE_QUICK_OPTIMIZATION}")

recone_add_program(recone_cli recone_cli_code)
set_target_properties(recone_cli PROPERTIES
  OUTPUT_NAME recone
  RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
target_link_libraries(recone_cli PRIVATE CLI11::CLI11)
install(TARGETS recone_cli)

if(RECONE_NATIVE AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  include(ReconeStaticCommand)
  recone_link_statically(recone_cli)
endif()
