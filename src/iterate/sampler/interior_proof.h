#pragma once

#include <complex>
#include <span>
#include <vector>

#include "core/base/task.h"
#include "iterate/sampler/batch_context.h"

namespace plunge {

// Points that are slow to escape or settle are put to the proof at each doubling of the work that they have taken.
inline double next_proof_after(double work) { return FloatExp(2, FloatExp(work).exponent()).to_double(); }

struct InteriorProof {
  std::vector<bool> inside;  // By point.
  double work = 0;
};

// Proves points to be inside the Mandelbrot set or a Multibrot by Newton's method. That takes a few periods, where
// beside a cusp or a component's edge an orbit would take millions to settle. One proof covers a whole disc of points.
//
// `dcs` are in the setting's unit. A point counts only if all within `margin` steps of it is inside too. `work` is what
// the points have taken so far: a small share of that is spent, and more for as long as the proofs save more.
InteriorProof prove_inside(const BatchContext& context, std::span<const std::complex<double>> dcs, double margin,
                           double work, const Task& task);

}  // namespace plunge
