add_room(iterate)

# The OpenCL kernel is built in as text. OpenCL itself is loaded at run time, so only its headers are needed here.
# Homebrew keeps them out of its usual folders.
find_path(OPENCL_HEADERS CL/cl.h REQUIRED PATHS $ENV{HOMEBREW_PREFIX} /opt/homebrew /usr/local
  PATH_SUFFIXES opt/opencl-headers/include)
set(kernel_source "")
foreach(file opencl/layout.h opencl/numbers.cl opencl/iterate.cl)
  file(READ ${file} text)
  string(APPEND kernel_source "#line 1 \"${file}\"\n${text}")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
endforeach()
configure_file(opencl/kernel_source.cpp.in kernel_source.cpp @ONLY)
target_sources(plunge_iterate PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/kernel_source.cpp)
target_include_directories(plunge_iterate SYSTEM PUBLIC ${OPENCL_HEADERS})
target_link_libraries(plunge_iterate PRIVATE ${CMAKE_DL_LIBS})
