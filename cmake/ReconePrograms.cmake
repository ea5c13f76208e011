# How the project's own programs are compiled. None of this reaches a user's targets.

find_package(nlohmann_json 3.8 REQUIRED)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
# Objects are compiled without waiting for the libraries that they will be linked to.
set(CMAKE_OPTIMIZE_DEPENDENCIES ON)

add_library(recone_program INTERFACE)
target_link_libraries(recone_program INTERFACE recone::recone nlohmann_json::nlohmann_json)
target_compile_options(recone_program INTERFACE ${recone_warnings})
if(RECONE_NATIVE)
  target_compile_options(recone_program INTERFACE -march=native)
endif()
if(TARGET recone::exact)
  target_link_libraries(recone_program INTERFACE recone::exact)
  target_compile_definitions(recone_program INTERFACE RECONE_HAS_GMP)
endif()
if(TARGET recone::gzip)
  target_link_libraries(recone_program INTERFACE recone::gzip)
endif()

# For tests and examples. They see cli/instances.hpp first, as a precompiled header.
function(recone_use_instances target)
  target_link_libraries(${target} PRIVATE recone::compiled recone_instances)
  target_compile_options(${target} PRIVATE -O0)
  target_precompile_headers(${target} REUSE_FROM recone_precompiled)
endfunction()

# A program from the object library `code`. Of two copies of a template the linker keeps the first,
# so the objects of recone::compiled, which are optimized most, come before all others.
function(recone_add_program target code)
  add_executable(${target}
    $<TARGET_OBJECTS:recone_compiled> $<TARGET_OBJECTS:recone_instances> $<TARGET_OBJECTS:${code}>)
  target_link_libraries(${target} PRIVATE recone_program)
  add_dependencies(${target} recone_compiled recone_instances)
  set_target_properties(${target} PROPERTIES LINKER_LANGUAGE CXX)
endfunction()
