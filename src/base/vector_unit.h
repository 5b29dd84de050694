#pragma once

#include <string_view>

namespace plunge {

// Keeps all kernels from using anything wider than "avx512", "avx2" or "portable". Throws InputError for other names.
void limit_vector_unit(std::string_view widest);

}  // namespace plunge
