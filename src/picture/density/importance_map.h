#pragma once

#include <complex>
#include <cstdint>
#include <span>
#include <vector>

#include "core/base/size.h"

namespace plunge {

// Where in the square of parameters to spend samples: a quadtree that is finest where orbits reach the picture.
//
// A cell whose samples each add variance v at cost k gets samples in proportion to area x sqrt(v / k), which gives the
// least noise for the work (Neyman's allocation). Each sample is weighted by the area that it stands for, so a poor
// map makes a picture noisier and never wrong, and pictures from different maps agree in brightness.
class ImportanceMap {
 public:
  // Parameters further out than this along either axis never show in a picture of the set.
  static constexpr double kReach = 4;

  // What one sample added and took.
  struct Outcome {
    float variance = 0, cost = 0;
  };

  ImportanceMap();

  // Lays out samples that are expected to cost about `budget` in all, but no more than `most` of them.
  void allot(double budget, double most, uint64_t seed);
  int64_t sample_count() const { return firsts_.back(); }
  double expected_cost() const { return expected_cost_; }
  // The parameters and the weights of some of those samples.
  void draw(Range samples, std::vector<std::complex<double>>& parameters, std::vector<double>& weights) const;
  // Takes in the outcome of every sample, and splits the cells that had many.
  void learn(std::span<const Outcome> outcomes);

 private:
  struct Cell {
    double left, bottom, side;
    double variance, cost;  // Means for a sample. Variances are scaled so that they integrate to 1.
    double evidence;        // How many samples those are worth.
    double weight = 0;      // Of each sample that is allotted now.

    void update(std::span<const Outcome> outcomes, double scale);
  };

  // Where a cell's sample lies in it, as shares of its side.
  std::complex<double> place(size_t cell, int64_t sample) const;
  void split(size_t cell, std::span<const Outcome> outcomes, double scale, std::vector<Cell>& into) const;

  std::vector<Cell> cells_;
  std::vector<int64_t> firsts_;  // Each cell's first sample, and then the count.
  uint64_t seed_ = 0;
  double expected_cost_ = 0;
};

}  // namespace plunge
