add_room(apps EXCEPT ^cli/ PACKAGES spdlog)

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
file(GLOB page_files CONFIGURE_DEPENDS explorer/page/*.html explorer/page/*.css explorer/page/*.js explorer/page/*.svg)
add_custom_command(
  OUTPUT page.cpp
  COMMAND ${CMAKE_COMMAND} "-DFILES=${page_files}" -DOUTPUT=page.cpp -P ${CMAKE_CURRENT_SOURCE_DIR}/explorer/embed.cmake
  DEPENDS ${page_files} explorer/embed.cmake
  VERBATIM)
target_sources(plunge_apps PRIVATE page.cpp)
target_link_libraries(plunge_apps PRIVATE ${httplib})

pkg_check_modules(CLI11 REQUIRED IMPORTED_TARGET CLI11)
file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.cpp)
add_executable(plunge ${cli_sources})
compile_by_folder(plunge)
set_target_properties(plunge PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_compile_definitions(plunge PRIVATE PLUNGE_VERSION="${PROJECT_VERSION}")
target_link_libraries(plunge PRIVATE plunge_apps PkgConfig::CLI11)
