// The libFuzzer entry point. scripts/fuzz builds it, and names a target in PLUNGE_FUZZ_TARGET.
#include <cstdlib>

#include "fuzz/targets.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  static const char* const target = std::getenv("PLUNGE_FUZZ_TARGET");
  plunge::run_target(target != nullptr ? target : "scene", {reinterpret_cast<const char*>(data), size});
  return 0;
}
