#pragma once

#include "authoring/compose/random.h"
#include "core/numeric/decimal.h"

// Points just outside the Mandelbrot set, whose Julia sets are all spirals and no blots. One whose orbit escapes soon
// gives dust, and one that escapes late gives a crowded picture that is slow to draw.
namespace plunge::compose {

// The steps that the orbit of zero takes to leave the disc of radius 2, up to `dwell`.
int plain_count(std::complex<double> c, int dwell);

struct Constant {
  std::complex<double> c;
  int count;
};

struct Disc {
  std::complex<double> center;
  double radius;
};

// A point of the disc that escapes within these counts. Nothing if they are too rare there.
std::optional<Constant> pick_constant(const Disc& disc, int soonest, int latest, Random& random);
// The same, as a rule from one of the valleys between the largest bulbs, where the spirals are.
Constant pick_valley_constant(int soonest, int latest, Random& random);

inline Point point_of(std::complex<double> c, FloatExp resolution) {
  return Point().moved({c.real(), c.imag()}, resolution);
}

}  // namespace plunge::compose
