# How the project's own programs are compiled. None of this reaches a user's targets.

find_package(nlohmann_json 3.8 REQUIRED)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)

add_library(recone_program INTERFACE)
target_link_libraries(recone_program INTERFACE recone::recone nlohmann_json::nlohmann_json)
target_compile_options(recone_program INTERFACE -Wall -Wextra -Wpedantic -Wshadow)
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

# For code whose compile time matters more than its speed.
if(NOT DEFINED RECONE_QUICK_OPTIMIZATION)
  set(RECONE_QUICK_OPTIMIZATION "$<$<CONFIG:Release>:-O1>")
endif()

# For tests and examples. They see cli/instances/instances.hpp first, so they call the solvers that
# are already compiled instead of instantiating them again.
function(recone_use_instances target)
  target_link_libraries(${target} PRIVATE recone_instances)
  target_compile_options(${target} PRIVATE -O0)
  target_precompile_headers(${target} REUSE_FROM recone_precompiled)
endfunction()
