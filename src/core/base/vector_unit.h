#pragma once

#include <string_view>

namespace plunge {

// Keeps all kernels from using anything wider than "avx512", "avx2", "neon" or "portable". Throws InputError for
// other names. Every aarch64 processor has NEON, so nothing narrower is built there.
void limit_vector_unit(std::string_view widest);
// The one that kernels will use, by those names.
std::string_view vector_unit();

}  // namespace plunge
