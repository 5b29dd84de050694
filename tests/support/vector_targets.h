#pragma once

#include <gtest/gtest.h>
#include <hwy/targets.h>

namespace plunge {

// Calls `test(fused)` with each instruction set that this processor has, the best first. Sets with a fused
// multiply-add must give equal bits.
template <class Test>
void for_each_vector_target(const Test& test) {
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    SCOPED_TRACE(hwy::TargetName(target));
    hwy::SetSupportedTargetsForTest(target);
    test(target != HWY_SCALAR && target != HWY_EMU128);
  }
  hwy::SetSupportedTargetsForTest(0);
}

}  // namespace plunge
