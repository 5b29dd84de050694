# Fuzzing needs clang, and the rooms built with coverage and sanitizers. scripts/fuzz runs the result.
# In other builds the target is only declared, so that the linters know how to compile it.
add_executable(fuzzer EXCLUDE_FROM_ALL fuzzer.cpp)
target_include_directories(fuzzer PRIVATE ..)
target_link_libraries(fuzzer PRIVATE plunge_authoring)
if(PLUNGE_FUZZ)
  target_link_options(fuzzer PRIVATE -fsanitize=fuzzer,address,undefined)
endif()
