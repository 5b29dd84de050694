#pragma once

#include <optional>

#include "fractal/formula.h"
#include "orbit/reference_orbit.h"

namespace plunge {

// Turns a reference orbit's values into a ReferenceOrbit, one at a time. No choice looks ahead, so a longer orbit only
// adds to a shorter one, and a point's count does not depend on the dwell that it was computed with.
class BlaBuilder {
 public:
  // The steps from one stop to a later one, less the first, as a linear map with its bounds.
  struct Span {
    int32_t from = 0, to = 0;
    LinearMap a = LinearMap::of(Matrix::identity()), b{};
    FloatExp radius = 1, reach = 1;
  };

  BlaBuilder(const Formula& formula, const ComplexExp& start);

  const ReferenceOrbit& orbit() const { return orbit_; }
  // Returns whether the value became a stop.
  bool append(const ComplexExp& z);
  // Ends the orbit at the latest value.
  void complete();

  // All steps from the second to the latest stop.
  const Span& whole() const { return whole_; }
  // The derivative of a step at a stop.
  LinearMap derivative_at(int32_t stop) const { return linear_step(orbit_.checkpoints[stop].z).derivative; }

 private:
  struct LinearStep {
    LinearMap derivative;
    FloatExp radius;
  };
  struct Group {
    Span run;
    int parts;
    FloatExp least_inner_pass;
  };

  LinearStep linear_step(const ComplexExp& z) const;
  bool wants_checkpoint(const ComplexExp& z) const;
  void extend_open_run(std::complex<double> z);
  void close_open_run();
  Span joined(const Span& first, const Span& second) const;
  void promote(Span run);
  void add_bla(const Span& run);

  Family family_;
  int power_;
  ReferenceOrbit orbit_;
  ComplexExp latest_;
  struct OpenSpan {
    Matrix a = Matrix::identity(), b{};
    double radius = 1, reach = 1, least_pass = 4;
  } open_;
  Span whole_;
  std::vector<std::optional<Group>> groups_;  // The unfinished run of each level of the hierarchy.
  std::vector<int32_t> longest_bla_;          // By stop.
};

}  // namespace plunge
