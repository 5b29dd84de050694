find_package(GTest REQUIRED)

# One test program for each folder of a room, from the *_test.cpp files in the folder of the same path here.
function(add_test_program folder room)
  get_filename_component(name ${folder} NAME)
  file(GLOB sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/${folder}/*_test.cpp)
  if(NOT sources)
    return()
  endif()
  add_executable(${name}_test ${sources})
  compile_by_folder(${name}_test)
  target_include_directories(${name}_test PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_compile_definitions(${name}_test PRIVATE PLUNGE_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  target_compile_options(${name}_test PRIVATE -O0)  # The work is in the library; this halves the build.
  target_link_libraries(${name}_test PRIVATE plunge_${room} GTest::gtest_main)
  add_test(NAME ${name} COMMAND ${name}_test)
  set_tests_properties(${name} PROPERTIES LABELS unit)
endfunction()
foreach(room ${rooms})
  file(GLOB folders CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} ${room}/*)
  foreach(folder ${folders})
    add_test_program(${folder} ${room})
  endforeach()
endforeach()
if(NOT TARGET plunge)
  return()
endif()

pkg_check_modules(SWSCALE REQUIRED IMPORTED_TARGET libswscale)  # An oracle for the conversion of colours.
target_link_libraries(encode_test PRIVATE PkgConfig::SWSCALE)
add_test_program(fuzz authoring)
add_subdirectory(fuzz)

# The *_test.py files drive the program as a user would. Debian's own Python is the one that sees its packages.
find_program(PYTHON python3 HINTS /usr/bin REQUIRED)
add_library(faults MODULE cli/faults.cpp)
add_library(driver_faults MODULE iterate/opencl/driver_faults.cpp)
target_include_directories(driver_faults SYSTEM PRIVATE ${OPENCL_HEADERS})
file(GLOB test_scripts CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} cli/*_test.py */*/*_test.py)
foreach(script ${test_scripts})
  string(REGEX REPLACE "^(.*/)?([^/]*)/([^/]*)_test.py" "\\2.\\3" name ${script})
  add_test(NAME ${name} COMMAND ${PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/${script})
  set_tests_properties(${name} PROPERTIES LABELS program SKIP_RETURN_CODE 77
    ENVIRONMENT "PLUNGE_BUILD=${PROJECT_BINARY_DIR};PYTHONPATH=${CMAKE_CURRENT_SOURCE_DIR}/cli")
endforeach()
# In turn, so that the second finds the kernels that the first had PoCL compile.
set_property(TEST opencl opencl.device PROPERTY RESOURCE_LOCK opencl)

add_executable(kernel_bench bench/kernel_bench.cpp)
target_include_directories(kernel_bench PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(kernel_bench PRIVATE plunge_iterate)
