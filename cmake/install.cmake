# What `cmake --install` and the Debian package hold.
include(GNUInstallDirs)

set(generated ${PROJECT_BINARY_DIR}/generated)
add_custom_command(
  OUTPUT ${generated}/plunge.1.gz ${generated}/plunge.bash ${generated}/scene.schema.json
  COMMAND ${CMAKE_COMMAND} -E make_directory ${generated}
  COMMAND plunge --man-page > ${generated}/plunge.1
  COMMAND gzip -9 --no-name --force ${generated}/plunge.1
  COMMAND plunge --bash-completion > ${generated}/plunge.bash
  COMMAND plunge schema > ${generated}/scene.schema.json
  DEPENDS plunge
  COMMENT "Writing the man page, the bash completion and the schema")
add_custom_target(manual ALL DEPENDS ${generated}/plunge.1.gz)

install(TARGETS plunge)
install(FILES ${generated}/plunge.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${generated}/plunge.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME plunge)
install(FILES ${generated}/scene.schema.json DESTINATION ${CMAKE_INSTALL_DATADIR}/plunge)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/scenes DESTINATION ${CMAKE_INSTALL_DATADIR}/plunge OPTIONAL)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs ${PROJECT_SOURCE_DIR}/scenes DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES ${PROJECT_SOURCE_DIR}/README.md DESTINATION ${CMAKE_INSTALL_DOCDIR} OPTIONAL)

# The default fonts go with the program, so that text looks the same on every machine. video/overlay/typeface.cpp finds them.
foreach(font DejaVuSans DejaVuSansMono)
  # Where Debian, Fedora, Arch, Alpine, openSUSE and Homebrew put them.
  find_file(PLUNGE_FONT_${font} ${font}.ttf NO_CMAKE_FIND_ROOT_PATH
    PATHS /usr/share/fonts /usr/local/share/fonts $ENV{HOME}/Library/Fonts
    PATH_SUFFIXES truetype/dejavu dejavu-sans-fonts dejavu-sans-mono-fonts TTF dejavu truetype)
  if(PLUNGE_FONT_${font})
    file(REAL_PATH ${PLUNGE_FONT_${font}} font_file)
    install(FILES ${font_file} DESTINATION share/plunge/fonts RENAME ${font}.ttf)
  else()
    message(WARNING "${font}.ttf was not found, so it will not be installed with plunge")
  endif()
endforeach()
install(FILES /usr/share/doc/fonts-dejavu-core/copyright DESTINATION share/plunge/fonts OPTIONAL)

# These libraries are only headers, so no other file on a user's machine would carry their licences.
set(notices "plunge is built with the libraries and fonts below. It is also linked with others, whose own packages hold
their licences. Among those is FFmpeg, which falls under the GPL when it is built with x264.\n")
foreach(package libcli11-dev nlohmann-json3-dev opencl-c-headers fonts-dejavu-core)
  if(EXISTS /usr/share/doc/${package}/copyright)
    file(READ /usr/share/doc/${package}/copyright text)
    string(APPEND notices "\n==== ${package} ====\n\n${text}")
    file(WRITE ${generated}/copyright "${notices}")
  endif()
endforeach()
install(FILES ${generated}/copyright DESTINATION ${CMAKE_INSTALL_DOCDIR} OPTIONAL)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The plunge project")
set(CPACK_PACKAGE_DESCRIPTION "Renders zooms into the Mandelbrot set and its relatives, to any depth.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS fonts-dejavu-core)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "fonts-noto-cjk | fonts-wqy-microhei")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS
  "bash-completion, fonts-noto-color-emoji, fonts-noto-core, mpv, opencl-icd, parallel, slurm-client")
include(CPack)
