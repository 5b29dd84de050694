#pragma once

namespace plunge {

// The kernels are many times slower under the sanitizers, so the longest tests take only some of their cases.
#ifdef __SANITIZE_ADDRESS__
inline constexpr bool kSanitized = true;
#else
inline constexpr bool kSanitized = false;
#endif

}  // namespace plunge
