#pragma once

#include "iterate/sampler/kernels.h"

namespace plunge {

// What stays the same while the processor iterates one batch.
struct BatchContext {
  KernelSetup setup;
  Kernels kernels;
  OrbitReader* entry = nullptr;     // Where points begin: the first of the others, except in Julia sets.
  OrbitReader* critical = nullptr;  // Where they are rebased to: one orbit for each phase.
  std::complex<double> origin{};    // dc at the batch's centre, in the setting's unit.
  FloatExp reach{};                 // The largest |dc| of the batch, times its aspect.
  double period_tolerance = 0;      // An orbit that repeats to within this share of |z| is inside the set.
  bool is_holomorphic = false;
  bool varies_holomorphically = false;  // It is, and c varies: this is the Mandelbrot set or a Multibrot.
  double last_skipped = HUGE_VAL;       // No BLA takes a point past this iteration count.

  // The dc of a position in the batch, in the setting's unit; and such a dc without its unit.
  std::complex<double> dc_at(std::complex<double> position) const { return origin + position * setup.dc_step; }
  ComplexExp in_plane(std::complex<double> dc) const { return {{dc.real(), setup.unit}, {dc.imag(), setup.unit}}; }
  // The phase of the step from an index of an orbit.
  size_t phase_at(size_t orbit_phase, int64_t index) const {
    return setup.lines->phase_of(static_cast<int64_t>(orbit_phase) + index);
  }
  bool allows(const Bla& bla) const { return reach < bla.reach; }
  // The same for iterating without derivatives.
  BatchContext without_tangents() const {
    BatchContext context = *this;
    context.setup.tangents = 0;
    context.kernels = kernels_for(context.setup);
    return context;
  }
};

// A checkpoint of a reference orbit, and how many iterations it took to get there.
struct Position {
  OrbitReader* orbit;
  size_t checkpoint = 0;
  double start = 0;  // The iteration count less the index on the orbit.

  double iterations() const { return start + static_cast<double>(orbit->checkpoint(checkpoint).index); }
};

}  // namespace plunge
