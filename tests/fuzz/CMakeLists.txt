# Fuzzing needs clang, and the library built with coverage and sanitizers. scripts/fuzz runs the result.
# In other builds the target is only declared, so that the linters know how to compile it.
add_executable(fuzzer EXCLUDE_FROM_ALL fuzzer.cpp)
target_include_directories(fuzzer PRIVATE ..)
target_link_libraries(fuzzer PRIVATE plunge_library)
if(PLUNGE_FUZZ)
  target_compile_options(plunge_library PUBLIC
    -O1 -gline-tables-only -UNDEBUG -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all)
  target_link_options(fuzzer PRIVATE -fsanitize=fuzzer,address,undefined)
endif()
