#pragma once

#include "authoring/compose/route.h"

namespace plunge::compose {

// A view that holds any connected Julia set of z^2 + c.
inline View whole_julia_view(double aspect) { return View::at({}, aspect >= 1.5 ? 1.25 : 1.7); }

// How striking the whole Julia set of a constant is, from 0 to 1.
double whole_julia_interest(const Point& constant, const Task& task);

// About its constant, a Julia set looks as the Mandelbrot set does there, but turned and scaled (Tan Lei, "Similarity
// between the Mandelbrot set and Julia sets", 1990). So a route to a minibrot, with all its morphs, is also a route in
// the Julia set of any point of that minibrot. It ends on a small copy of a Julia set.
Route in_julia_set(const Route& route, const Nucleus& minibrot, double aspect, Random& random);

// A circle of constants, all of whose Julia sets are worth seeing.
struct JuliaLoop {
  std::complex<double> center;
  double radius;
  double phase;  // Where it starts, in turns.

  Point at(double turns) const;
};

// The longer the film, the wider the circle. It lies near `region`, a view of the Mandelbrot set. Nothing if that shows
// no detail.
std::optional<JuliaLoop> find_julia_loop(const View& region, double seconds, Random& random, const Task& task);

}  // namespace plunge::compose
