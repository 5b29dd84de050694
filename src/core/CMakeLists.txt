add_room(core PACKAGES fmt>=9 gmp libhwy>=1.0 libxxhash>=0.8 libzstd mpfr>=4 nlohmann_json>=3.9 tbb>=2021)
target_include_directories(plunge_core PUBLIC ${PROJECT_SOURCE_DIR}/src)
find_package(Threads REQUIRED)
find_package(Iconv REQUIRED)
target_link_libraries(plunge_core PUBLIC Threads::Threads Iconv::Iconv)

# Kernels are built for AVX-512, AVX2, NEON and a portable fallback. Each release of Highway adds targets, which would
# multiply the build, and SVE's vectors cannot be members of a struct. So this names the targets to keep.
if(core_libhwy_VERSION VERSION_LESS 1.0.4)
  set(neon HWY_NEON)
  # Highway marks its functions as needing AES, and g++ will not inline them into an unmarked, implicit constructor.
  # No kernel uses AES, so the program still runs without it.
  if(CMAKE_SYSTEM_PROCESSOR STREQUAL aarch64)
    target_compile_options(plunge_core PUBLIC -march=armv8-a+crypto)
  endif()
else()
  set(neon HWY_NEON_WITHOUT_AES)  # Since then HWY_NEON needs the AES instructions, which not every processor has.
endif()
target_compile_definitions(plunge_core PUBLIC
  "HWY_DISABLED_TARGETS=(~(HWY_AVX3|HWY_AVX2|${neon}|HWY_EMU128|HWY_SCALAR))")
