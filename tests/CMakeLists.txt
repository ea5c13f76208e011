# One program for each folder with *_test.cpp files. They are compiled as one translation unit,
# so that Eigen's templates are instantiated once.

find_package(Catch2 REQUIRED)

file(GLOB_RECURSE all_tests CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" *_test.cpp)
list(TRANSFORM all_tests REPLACE "/.*" "" OUTPUT_VARIABLE folders)
list(REMOVE_DUPLICATES folders)
if(NOT RECONE_BUILD_CLI)
  list(REMOVE_ITEM folders cli)
endif()
if(NOT TARGET recone::exact)
  list(REMOVE_ITEM folders exact)
endif()

foreach(folder IN LISTS folders)
  set(sources ${all_tests})
  list(FILTER sources INCLUDE REGEX "^${folder}/")
  recone_add_check(${folder}_tests ${sources})
  set_target_properties(${folder}_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  target_include_directories(${folder}_tests PRIVATE .)
  target_link_libraries(${folder}_tests PRIVATE Catch2::Catch2WithMain)
  target_compile_definitions(${folder}_tests PRIVATE
    RECONE_TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data")
endforeach()

if(TARGET cli_tests)
  add_dependencies(cli_tests recone_cli)
  target_compile_definitions(cli_tests PRIVATE RECONE_COMMAND="$<TARGET_FILE:recone_cli>")
endif()

add_executable(portfolio_benchmark EXCLUDE_FROM_ALL benchmarks/portfolio.cpp)
target_link_libraries(portfolio_benchmark PRIVATE recone_program)
set_target_properties(portfolio_benchmark PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
