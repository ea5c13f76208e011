# One program holds all tests. It is compiled as two translation units without optimization, since
# instantiating Eigen's templates takes far longer than running the tests.

find_package(Catch2 REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" *_test.cpp)
if(NOT RECONE_BUILD_CLI)
  list(FILTER sources EXCLUDE REGEX "^cli/")
endif()
if(NOT TARGET recone::exact)
  list(FILTER sources EXCLUDE REGEX "^exact/")
endif()

add_library(test_code OBJECT ${sources})
recone_use_instances(test_code)
set_target_properties(test_code PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
target_include_directories(test_code PRIVATE .)
target_link_libraries(test_code PRIVATE Catch2::Catch2WithMain)
target_compile_definitions(test_code PRIVATE RECONE_TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data")

recone_add_program(recone_tests test_code)
target_link_libraries(recone_tests PRIVATE Catch2::Catch2WithMain)

if(RECONE_BUILD_CLI)
  add_dependencies(recone_tests recone_cli)
  target_compile_definitions(test_code PRIVATE RECONE_COMMAND="$<TARGET_FILE:recone_cli>")
endif()

foreach(source IN LISTS sources)
  if(source MATCHES "^(problems|projection|solvers)/")
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP solvers)
  else()
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP algorithms)
  endif()
  get_filename_component(name "${source}" NAME_WE)
  add_test(NAME ${name} COMMAND recone_tests --filenames-as-tags "[#${name}]~[.]")
  set_tests_properties(${name} PROPERTIES FAIL_REGULAR_EXPRESSION "No test cases matched")
endforeach()

# For ThreadSanitizer, which needs none of the rest.
add_executable(threads_tests EXCLUDE_FROM_ALL algorithms/threads_test.cpp)
target_include_directories(threads_tests PRIVATE .)
target_link_libraries(threads_tests PRIVATE recone_program Catch2::Catch2WithMain)

add_executable(limits_benchmark EXCLUDE_FROM_ALL benchmarks/limits.cpp)
target_link_libraries(limits_benchmark PRIVATE recone::compiled recone_instances)

add_executable(portfolio_benchmark EXCLUDE_FROM_ALL benchmarks/portfolio.cpp)
target_link_libraries(portfolio_benchmark PRIVATE recone_program)
set_target_properties(limits_benchmark portfolio_benchmark PROPERTIES
  RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
