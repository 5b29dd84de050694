# Every folder but the front ends is one library. docs/architecture.md gives their order.
file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS *.cpp)
list(FILTER library_sources EXCLUDE REGEX "/src/(cli|explorer|overlay)/[^/]*$")
if(PLUNGE_FOLDERS)
  list(JOIN PLUNGE_FOLDERS "|" folders)
  list(FILTER library_sources INCLUDE REGEX "/src/(${folders})/[^/]*$")
endif()
add_library(plunge_library STATIC ${library_sources})
set_target_properties(plunge_library PROPERTIES OUTPUT_NAME plunge)
target_include_directories(plunge_library PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
compile_by_folder(plunge_library)
target_link_libraries(plunge_library PUBLIC PkgConfig::LIBRARIES Threads::Threads Iconv::Iconv)
target_compile_definitions(plunge_library PRIVATE ZLIB_CONST)

# The OpenCL kernel is built in as text. OpenCL itself is loaded at run time, so only its headers are needed here.
find_path(OPENCL_HEADERS CL/cl.h REQUIRED)
set(kernel_source "")
foreach(file opencl/layout.h opencl/numbers.cl opencl/iterate.cl)
  file(READ ${file} text)
  string(APPEND kernel_source "#line 1 \"${file}\"\n${text}")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
endforeach()
configure_file(opencl/kernel_source.cpp.in kernel_source.cpp @ONLY)
target_sources(plunge_library PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/kernel_source.cpp)
target_include_directories(plunge_library SYSTEM PUBLIC ${OPENCL_HEADERS})
target_link_libraries(plunge_library PRIVATE ${CMAKE_DL_LIBS})

# These are plain loops for the compiler to vectorise, which g++ does to a comparison only if it cannot trap.
set_property(SOURCE colour/shader.cpp tiles/quick_phases.cpp tiles/spread.cpp
  APPEND PROPERTY COMPILE_OPTIONS -fopenmp-simd -fno-trapping-math)

# Kernels are built for AVX-512, AVX2, NEON and a portable fallback. Each release of Highway adds targets, which would
# multiply the build, and SVE's vectors cannot be members of a struct. So this names the targets to keep.
if(LIBRARIES_libhwy_VERSION VERSION_LESS 1.0.4)
  set(neon HWY_NEON)
  # Highway marks its functions as needing AES, and g++ will not inline them into an unmarked, implicit constructor.
  # No kernel uses AES, so the program still runs without it.
  if(CMAKE_SYSTEM_PROCESSOR STREQUAL aarch64)
    target_compile_options(plunge_library PUBLIC -march=armv8-a+crypto)
  endif()
else()
  set(neon HWY_NEON_WITHOUT_AES)  # Since then HWY_NEON needs the AES instructions, which not every processor has.
endif()
target_compile_definitions(plunge_library PUBLIC
  "HWY_DISABLED_TARGETS=(~(HWY_AVX3|HWY_AVX2|${neon}|HWY_EMU128|HWY_SCALAR))")

# overlay/ is compiled apart, so that only it sees the headers and flags of Pango and GLib.
pkg_check_modules(PANGO REQUIRED IMPORTED_TARGET cairo harfbuzz pangocairo>=1.50 pangofc)
file(GLOB overlay_sources CONFIGURE_DEPENDS overlay/*.cpp)
add_library(plunge_overlay OBJECT ${overlay_sources})
compile_by_folder(plunge_overlay)
target_include_directories(plunge_overlay PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(plunge_overlay PRIVATE PkgConfig::LIBRARIES PkgConfig::PANGO)
target_sources(plunge_library PRIVATE $<TARGET_OBJECTS:plunge_overlay>)
target_link_libraries(plunge_library PRIVATE ${PANGO_LINK_LIBRARIES})

# The explorer, with its page built in.
pkg_check_modules(HTTPLIB QUIET IMPORTED_TARGET cpp-httplib)
if(HTTPLIB_FOUND)
  set(httplib PkgConfig::HTTPLIB)
  # In newer releases, inline code in its header calls OpenSSL, which its .pc file names only as a private need.
  if(HTTPLIB_CFLAGS MATCHES OPENSSL_SUPPORT)
    pkg_check_modules(CRYPTO REQUIRED IMPORTED_TARGET libcrypto)
    list(APPEND httplib PkgConfig::CRYPTO)
  endif()
else()
  find_package(httplib REQUIRED)  # As its authors install it: a header with a CMake package.
  set(httplib httplib::httplib)
endif()
file(GLOB explorer_sources CONFIGURE_DEPENDS explorer/*.cpp)
file(GLOB page_files CONFIGURE_DEPENDS explorer/page/*.html explorer/page/*.css explorer/page/*.js explorer/page/*.svg)
add_custom_command(
  OUTPUT page.cpp
  COMMAND ${CMAKE_COMMAND} "-DFILES=${page_files}" -DOUTPUT=page.cpp -P ${CMAKE_CURRENT_SOURCE_DIR}/explorer/embed.cmake
  DEPENDS ${page_files} explorer/embed.cmake
  VERBATIM)
add_library(plunge_explorer STATIC ${explorer_sources})
compile_by_folder(plunge_explorer)
target_sources(plunge_explorer PRIVATE page.cpp)
target_link_libraries(plunge_explorer PUBLIC plunge_library PRIVATE ${httplib})

pkg_check_modules(CLI11 REQUIRED IMPORTED_TARGET CLI11)
file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.cpp)
add_executable(plunge ${cli_sources})
compile_by_folder(plunge)
set_target_properties(plunge PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_compile_definitions(plunge PRIVATE PLUNGE_VERSION="${PROJECT_VERSION}")
target_link_libraries(plunge PRIVATE plunge_explorer plunge_library PkgConfig::CLI11)
