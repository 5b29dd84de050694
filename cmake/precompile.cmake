# Precompiles the headers that nearly every unit reads. scripts/lint-tidy does without, and so finds missing includes.

# A launcher is usually a compiler cache, which precompiled headers defeat.
if(CMAKE_CXX_COMPILER_LAUNCHER OR PLUNGE_FUZZ)
  return()
endif()

set(common_headers
  algorithm array atomic bit cassert charconv chrono cmath complex condition_variable cstdint cstring deque filesystem
  fmt/format.h functional limits map memory mutex numbers numeric optional random set shared_mutex span sstream
  stop_token string string_view thread unordered_map utility variant vector)
list(TRANSFORM common_headers REPLACE ".+" "<\\0>")

target_precompile_headers(plunge_core PRIVATE ${common_headers} <tbb/parallel_for.h>)
foreach(room ${rooms})
  set(library plunge_${room})
  if(NOT room STREQUAL core)
    target_precompile_headers(${library} REUSE_FROM plunge_core)
  endif()
  # A source with options of its own cannot use them.
  get_target_property(sources ${library} SOURCES)
  list(TRANSFORM sources PREPEND src/${room}/ REGEX "^[^/]")
  foreach(source ${sources})
    get_source_file_property(own_options ${source} TARGET_DIRECTORY ${library} COMPILE_OPTIONS)
    if(own_options)
      set_source_files_properties(${source} TARGET_DIRECTORY ${library} PROPERTIES SKIP_PRECOMPILE_HEADERS ON)
    endif()
  endforeach()
endforeach()

# The test programs share a set of their own.
if(PLUNGE_TESTS)
  get_directory_property(test_programs DIRECTORY tests BUILDSYSTEM_TARGETS)
  list(FILTER test_programs INCLUDE REGEX "_test$")
  set(first base_test)  # The one with the fewest definitions.
  list(REMOVE_ITEM test_programs ${first})
  target_precompile_headers(${first} PRIVATE ${common_headers} <gtest/gtest.h>)
  foreach(program ${test_programs})
    target_precompile_headers(${program} REUSE_FROM ${first})
  endforeach()
endif()
