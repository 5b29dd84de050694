cmake_minimum_required(VERSION 3.22)
project(plunge VERSION 1.1.0 DESCRIPTION "Fractal zoom videos from a short YAML scene" LANGUAGES CXX)

option(PLUNGE_TESTS "Build the tests" OFF)
option(PLUNGE_WERROR "Treat warnings as errors" OFF)
option(PLUNGE_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(PLUNGE_AVX2_ONLY "Build the kernels once, for a program that needs AVX2" OFF)
option(PLUNGE_FUZZ "Build the libFuzzer target, with clang" OFF)
set(PLUNGE_FOLDERS "" CACHE STRING "Build only these folders of the library, which is enough for their tests")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)  # There are none, and clang would need another program to look.

# Only the multiply-adds that the source spells out are fused, so that AVX2 and AVX-512 give equal bits.
add_compile_options(-Wall -Wextra -ffp-contract=off -fno-math-errno)
if(NOT CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
  add_compile_options(-fsigned-char)  # As on x86, so that text is read alike everywhere.
  add_compile_options(-Wno-psabi)  # Notes about g++ 10's calling convention.
endif()
if(PLUNGE_WERROR)
  add_compile_options(-Werror)
endif()
if(PLUNGE_AVX2_ONLY)
  add_compile_options(-march=haswell -maes)
  add_compile_definitions(HWY_COMPILE_ONLY_STATIC)
endif()
if(PLUNGE_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
endif()

find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
find_package(Iconv REQUIRED)
pkg_check_modules(LIBRARIES REQUIRED IMPORTED_TARGET
  aubio fmt fontconfig gmp libavcodec libavformat libavutil libhwy libpng libswresample libturbojpeg libxxhash libzstd
  mpfr nlohmann_json spdlog tbb tomlplusplus yaml-cpp zlib)

# Compiles a target's sources a folder at a time, which takes a third as long as one by one. So a file's own names must
# be unique in its folder. Highway's kernels include themselves once for each instruction set, and stay apart.
function(compile_by_folder target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  # g++ takes the joined files for headers, whose types must not hold file-local ones.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
  get_target_property(sources ${target} SOURCES)
  foreach(source ${sources})
    cmake_path(ABSOLUTE_PATH source)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(GET folder FILENAME group)
    file(STRINGS ${source} kernel REGEX "foreach_target.h")
    if(NOT kernel)
      set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
    elseif(PLUNGE_SANITIZE)
      # Otherwise every temporary vector goes through guarded memory, which takes over twice as long.
      set_property(SOURCE ${source} APPEND PROPERTY COMPILE_OPTIONS -O1 -fno-sanitize-address-use-after-scope)
    endif()
  endforeach()
endfunction()

add_subdirectory(src)
include(src/cli/install.cmake)
if(PLUNGE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
include(cmake/precompile.cmake)
