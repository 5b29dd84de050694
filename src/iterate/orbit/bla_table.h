#pragma once

#include <array>
#include <complex>
#include <cstddef>
#include <vector>

#include "iterate/fractal/linear_map.h"

namespace plunge {

// A checkpoint is known by an id, which rises along the orbit: the number of its page times this, plus its own number
// within the page. The orbit starts at id 0.
inline constexpr size_t kIdsPerPage = size_t{1} << 32;

// A BLA is long if it has this many steps. In doubles, sorting out the points for a shorter one costs more than it
// saves.
inline constexpr int64_t kLongBla = 48;

// A bilinear approximation (linear_span.h). It jumps from one checkpoint to a later one by one exact step, and then
// d <- a d + b dc for all the rest.
struct Bla {
  FloatExp radius{};    // It holds while the offset at the first checkpoint is smaller than this,
  FloatExp reach{};     // and dc is smaller than this.
  size_t target = 0;    // The id of the checkpoint that it ends at.
  int32_t longer = -1;  // The next longer BLA from the same checkpoint; its bounds are no wider.
  LinearMap a{}, b{};
  // If it has nonlinear terms (nonlinear_terms.h), d is multiplied before that map by 1 + k_1 t + k_2 t^2 + k_3 t^3,
  // where t = d x 2^term_exponent. As t is small, floats are precise enough.
  bool has_terms = false;
  std::array<std::complex<float>, 3> terms{};
  int64_t term_exponent = 0;
};

// An index of the orbit at which points are tested for escape and rebasing. Between checkpoints they only iterate.
struct Checkpoint {
  int64_t index = 0;
  ComplexExp z{};                         // Close passes, which can underflow a double, are always checkpoints.
  const FloatExp* exact_folds = nullptr;  // Of the step from here, if it needs them; only in a page's own table.
  int32_t shortest_bla = -1;
  double long_bla_radius = 0;  // The widest of its long BLAs in this table.
};

struct BlaTable {
  std::vector<Checkpoint> checkpoints{};
  std::vector<Bla> blas{};

  size_t bytes() const { return checkpoints.capacity() * sizeof(Checkpoint) + blas.capacity() * sizeof(Bla); }
};

}  // namespace plunge
