#pragma once

#include <optional>

#include "fractal/formula.h"
#include "fractal/trail.h"

namespace plunge {

// Turns a reference orbit's values into a Trail, one at a time. No choice looks ahead, so a longer orbit only adds to
// a shorter one, and a point's count does not depend on the dwell that it was computed with.
class TrailBuilder {
 public:
  // The steps from one stop to a later one, less the first, as a linear map with its bounds.
  struct Run {
    int32_t from = 0, to = 0;
    LinearMap a = LinearMap::of(Matrix::identity()), b{};
    Wide radius = 1, reach = 1;
  };

  TrailBuilder(const Formula& formula, const WideComplex& start);

  const Trail& trail() const { return trail_; }
  // Returns whether the value became a stop.
  bool append(const WideComplex& z);
  // Ends the trail at the latest value.
  void complete();

  // All steps from the second to the latest stop.
  const Run& whole() const { return whole_; }
  // The derivative of a step at a stop.
  LinearMap derivative_at(int32_t stop) const { return linear_step(trail_.stops[stop].z).derivative; }

 private:
  struct LinearStep {
    LinearMap derivative;
    Wide radius;
  };
  struct Group {
    Run run;
    int parts;
    Wide least_inner_pass;
  };

  LinearStep linear_step(const WideComplex& z) const;
  bool wants_stop(const WideComplex& z) const;
  void extend_open_run(std::complex<double> z);
  void close_open_run();
  Run joined(const Run& first, const Run& second) const;
  void promote(Run run);
  void add_skip(const Run& run);

  Family family_;
  int power_;
  Trail trail_;
  WideComplex latest_;
  struct OpenRun {
    Matrix a = Matrix::identity(), b{};
    double radius = 1, reach = 1, least_pass = 4;
  } open_;
  Run whole_;
  std::vector<std::optional<Group>> groups_;  // The unfinished run of each level of the hierarchy.
  std::vector<int32_t> longest_skip_;         // By stop.
};

}  // namespace plunge
