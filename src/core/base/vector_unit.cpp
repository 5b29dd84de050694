#include "core/base/vector_unit.h"

#include <hwy/targets.h>

#include <string>

#include "core/base/error.h"

namespace plunge {

void limit_vector_unit(std::string_view widest) {
  // Highway numbers its targets from the widest up, so the bits below one are all those that are wider.
  if (widest == "avx2") return hwy::DisableTargets(HWY_AVX2 - 1);
  if (widest == "portable") return hwy::DisableTargets(HWY_EMU128 - 1);
  if (!widest.empty() && widest != "avx512" && widest != "neon")
    throw InputError("PLUNGE_VECTORS is \"" + std::string(widest) + "\"; give avx512, avx2, neon or portable");
}

std::string_view vector_unit() {
  // The baseline is always there to fall back on.
  const int64_t targets = (hwy::SupportedTargets() & HWY_TARGETS) | HWY_STATIC_TARGET;
  if ((targets & HWY_AVX3) != 0) return "avx512";
  if ((targets & HWY_AVX2) != 0) return "avx2";
  return HWY_ARCH_ARM ? "neon" : "portable";
}

}  // namespace plunge
