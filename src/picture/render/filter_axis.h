#pragma once

#include <vector>

#include "core/base/size.h"

namespace plunge {

// The weights with which a row of samples is filtered into a row of outputs.
//
// The filter is `taps` outputs wide. Bin b holds the samples from output b up to output b + 1; each adds to the
// outputs b + 1 - taps/2 and onward, so that a filter can run through the samples once with `taps` running sums.
class FilterAxis {
 public:
  enum class Kernel {
    kNearest,   // For one sample at the centre of each output.
    kMitchell,  // Mitchell and Netravali's cubic, four pixels wide.
    // A little sharper, by what interpolating a fine canvas then loses: the two together make Mitchell's.
    kBeforeResampling,
  };

  FilterAxis() = default;
  // Output o lies at sample position origin + o x spacing.
  FilterAxis(Kernel kernel, int taps, Range outputs, double origin, double spacing);

  int taps() const { return taps_; }
  Range bins_for(Range outputs) const { return {outputs.first - taps_ / 2, outputs.end + taps_ / 2 - 1}; }
  int64_t first_sample(int64_t bin) const { return first_samples_[bin - first_bin_]; }
  Range samples_for(Range outputs) const {
    return {first_sample(bins_for(outputs).first), first_sample(bins_for(outputs).end)};
  }
  const float* weights(int64_t sample) const { return &weights_[(sample - first_samples_[0]) * taps_]; }

 private:
  int taps_ = 4;
  int64_t first_bin_ = 0;
  std::vector<int64_t> first_samples_;
  std::vector<float> weights_;
};

}  // namespace plunge
