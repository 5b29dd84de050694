#include "base/vector_unit.h"

#include <hwy/targets.h>

#include <string>

#include "base/error.h"

namespace plunge {

void limit_vector_unit(std::string_view widest) {
  if (widest == "avx2") return hwy::DisableTargets(HWY_AVX3);
  if (widest == "portable") return hwy::DisableTargets(HWY_AVX3 | HWY_AVX2);
  if (!widest.empty() && widest != "avx512")
    throw InputError("PLUNGE_VECTORS is \"" + std::string(widest) + "\"; give avx512, avx2 or portable");
}

}  // namespace plunge
