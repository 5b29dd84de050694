find_package(GTest REQUIRED)
pkg_check_modules(ORACLES REQUIRED IMPORTED_TARGET libpng libswscale)  # They read back what plunge writes.

# One test program for each folder of src/, from the *_test.cpp files in the folder of the same name here.
file(GLOB test_sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */*_test.cpp)
foreach(source ${test_sources})
  get_filename_component(folder ${source} DIRECTORY)
  if(NOT TARGET ${folder}_test)
    add_executable(${folder}_test)
    target_include_directories(${folder}_test PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
    target_compile_definitions(${folder}_test PRIVATE PLUNGE_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
    target_compile_options(${folder}_test PRIVATE -O0)  # The work is in the library; this halves the build.
    target_link_libraries(${folder}_test PRIVATE plunge_library PkgConfig::ORACLES GTest::gtest_main)
    add_test(NAME ${folder} COMMAND ${folder}_test)
    set_tests_properties(${folder} PROPERTIES LABELS unit)
  endif()
  target_sources(${folder}_test PRIVATE ${source})
  compile_by_folder(${folder}_test)
endforeach()

# The *_test.py files drive the program as a user would. Debian's own Python is the one that sees its packages.
find_program(PYTHON python3 HINTS /usr/bin REQUIRED)
add_library(faults MODULE cli/faults.cpp)
add_library(driver_faults MODULE opencl/driver_faults.cpp)
target_include_directories(driver_faults SYSTEM PRIVATE ${OPENCL_HEADERS})
file(GLOB test_scripts CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */*_test.py)
foreach(script ${test_scripts})
  string(REGEX REPLACE "/(.*)_test.py" ".\\1" name ${script})
  add_test(NAME ${name} COMMAND ${PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/${script})
  set_tests_properties(${name} PROPERTIES LABELS program SKIP_RETURN_CODE 77
    ENVIRONMENT "PLUNGE_BUILD=${PROJECT_BINARY_DIR};PYTHONPATH=${CMAKE_CURRENT_SOURCE_DIR}/cli")
endforeach()
# In turn, so that the second finds the kernels that the first had PoCL compile.
set_property(TEST opencl opencl.device PROPERTY RESOURCE_LOCK opencl)
add_subdirectory(fuzz)

add_executable(kernel_bench bench/kernel_bench.cpp)
target_include_directories(kernel_bench PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(kernel_bench PRIVATE plunge_library)
