# Every folder but the front ends is one library. docs/architecture.md gives their order.
file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS *.cpp)
list(FILTER library_sources EXCLUDE REGEX "/src/(cli|explorer)/[^/]*$")
add_library(plunge_library STATIC ${library_sources})
set_target_properties(plunge_library PROPERTIES OUTPUT_NAME plunge)
target_include_directories(plunge_library PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(plunge_library PUBLIC PkgConfig::LIBRARIES Threads::Threads)
# Highway builds for AVX-512, AVX2 and a portable fallback; more x86 targets would only add compile time.
target_compile_definitions(plunge_library PUBLIC "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SSE4|HWY_AVX3_DL)")

file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.cpp)
add_executable(plunge ${cli_sources})
set_target_properties(plunge PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_compile_definitions(plunge PRIVATE PLUNGE_VERSION="${PROJECT_VERSION}")
target_link_libraries(plunge PRIVATE plunge_library)
