# recone::compiled: the instances that include/recone/compiled lists, one file here for each part.

file(GLOB sources CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" *.cpp)
# Of two copies of a template the linker keeps the first, and this file is optimized most.
list(PREPEND sources lvp.cpp)
list(REMOVE_DUPLICATES sources)

find_package(nlohmann_json 3.8 QUIET)
set(definitions RECONE_COMPILED)
if(TARGET nlohmann_json::nlohmann_json)
  list(APPEND definitions RECONE_COMPILED_READERS)
else()
  list(REMOVE_ITEM sources readers.cpp)
endif()

add_library(recone_compiled STATIC ${sources})
add_library(recone::compiled ALIAS recone_compiled)
target_link_libraries(recone_compiled PUBLIC recone::recone)
target_compile_definitions(recone_compiled PUBLIC ${definitions})
if(TARGET nlohmann_json::nlohmann_json)
  target_link_libraries(recone_compiled PRIVATE nlohmann_json::nlohmann_json)
endif()
set_target_properties(recone_compiled PROPERTIES
  POSITION_INDEPENDENT_CODE ON
  CXX_EXTENSIONS OFF
  CXX_SCAN_FOR_MODULES OFF)
if(NOT RECONE_BUILD_COMPILED)
  set_target_properties(recone_compiled PROPERTIES EXCLUDE_FROM_ALL ON)
endif()
if(PROJECT_IS_TOP_LEVEL)
  target_compile_options(recone_compiled PRIVATE ${recone_warnings})
endif()
# A program has to use the instruction set of the library.
if(RECONE_NATIVE)
  target_compile_options(recone_compiled PUBLIC -march=native)
endif()

# -O3 takes much longer to compile, and is kept for the simplex method's loops.
list(REMOVE_ITEM sources lvp.cpp)
set_source_files_properties(${sources} PROPERTIES COMPILE_OPTIONS "$<$<CONFIG:Release>:-O2>")
set_source_files_properties(verify.cpp PROPERTIES COMPILE_OPTIONS "${RECONE_QUICK_OPTIMIZATION}")
