# One fuzzer for each format. docs/formats.md says how to run them.

set(sanitizers -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
add_library(fuzz_readers OBJECT read_problem.cpp)
target_link_libraries(fuzz_readers PUBLIC recone_program)
target_compile_options(fuzz_readers PRIVATE ${sanitizers} -O1 -gline-tables-only -UNDEBUG)

foreach(format vlp json mof.json mop lp dat-s)
  add_executable(fuzz_${format})
  target_link_libraries(fuzz_${format} PRIVATE fuzz_readers)
  target_link_options(fuzz_${format} PRIVATE ${sanitizers})
endforeach()

add_executable(fuzz_result read_result.cpp)
target_link_libraries(fuzz_result PRIVATE recone_program)
target_compile_definitions(fuzz_result PRIVATE RECONE_TEST_DATA="${PROJECT_SOURCE_DIR}/tests/data")
target_compile_options(fuzz_result PRIVATE ${sanitizers} -O1 -gline-tables-only -UNDEBUG)
target_link_options(fuzz_result PRIVATE ${sanitizers})

add_executable(fuzz_ine read_ine.cpp)
target_link_libraries(fuzz_ine PRIVATE recone_program)
target_compile_options(fuzz_ine PRIVATE ${sanitizers} -O1 -gline-tables-only -UNDEBUG)
target_link_options(fuzz_ine PRIVATE ${sanitizers})
