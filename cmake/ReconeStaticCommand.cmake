# Loading shared libraries takes up to half of a small run. So a command that is built for this
# machine alone holds its own copies. One for a package does not.

include(CheckCXXSourceCompiles)
include(CMakePushCheckState)

# Sets `result` to the archives that link a whole program statically, or to nothing if one is missing.
function(recone_find_archives result)
  set(${result} "" PARENT_SCOPE)
  set(archives "")
  foreach(library IN ITEMS "${GLPK_LIBRARY}" "${GMP_CXX_LIBRARY}" "${GMP_LIBRARY}")
    if(library)
      cmake_path(REPLACE_EXTENSION library .a)
      list(APPEND archives "${library}")
    endif()
  endforeach()
  # What Debian's GLPK is built with.
  list(APPEND archives gmp z colamd amd suitesparseconfig Threads::Threads)
  # Its loader of database drivers serves only MathProg models, which recone does not read.
  foreach(name IN ITEMS init exit open close sym error)
    list(APPEND archives "-Wl,--defsym=lt_dl${name}=abort")
  endforeach()
  cmake_push_check_state(RESET)
  set(CMAKE_REQUIRED_INCLUDES "${GLPK_INCLUDE_DIR}")
  set(CMAKE_REQUIRED_LIBRARIES ${archives})
  set(CMAKE_REQUIRED_LINK_OPTIONS -static)
  check_cxx_source_compiles("
    #include <glpk.h>
    int main() { return glp_simplex(glp_create_prob(), nullptr) + glp_free_env(); }"
    RECONE_LINKS_STATICALLY)
  cmake_pop_check_state()
  if(RECONE_LINKS_STATICALLY)
    set(${result} "${archives}" PARENT_SCOPE)
  endif()
endfunction()

function(recone_link_statically target)
  recone_find_archives(archives)
  if(archives)
    set_target_properties(${target} PROPERTIES LINK_LIBRARIES "${archives}")
    target_link_options(${target} PRIVATE -static)
    return()
  endif()
  include(CheckLinkerFlag)
  check_linker_flag(CXX "-static-libstdc++;-static-libgcc" RECONE_HAS_STATIC_RUNTIME)
  if(RECONE_HAS_STATIC_RUNTIME)
    target_link_options(${target} PRIVATE -static-libstdc++ -static-libgcc)
  endif()
endfunction()
