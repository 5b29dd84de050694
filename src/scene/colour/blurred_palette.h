#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "core/base/digest.h"
#include "scene/colour/picture.h"

namespace plunge {

// A cycle of colours in linear light, at every width of Gaussian blur: a mipmap over the phase (Williams, "Pyramidal
// Parametrics", 1983). A sample whose patch spans much of a cycle takes its colour from a wide blur.
//
// The table holds kRows blurred rows, narrowest first, and then the plain one. Rows halve in length with each octave
// of blur, so the rows that noisy places read at random are small enough for the first-level cache.
class BlurredPalette {
 public:
  static constexpr int kRowsPerOctave = 4, kRows = 10 * kRowsPerOctave;
  static constexpr int kLongestRow = 4096;
  static constexpr int kPlainStart = 2 * kRowsPerOctave * kLongestRow;
  // The standard deviation of the first row's blur, in cycles. The last row is the cycle's mean.
  static constexpr double kNarrowest = 3.0 / kLongestRow;

  // Counts have a long upper tail, so a blur that is judged by their spread looks this much of its width ahead.
  static constexpr double kCountLead = 0.19;

  // `colour` gives the linear light at a phase from 0 to 1. `plain_entries` is a power of two. Each blurred row looks
  // `lead` times its width ahead in phase, for values that are skewed.
  BlurredPalette(const std::function<Pixel(double)>& colour, int plain_entries, double lead = 0);

  static constexpr int row_length(int row) { return kLongestRow >> (row / kRowsPerOctave); }
  static constexpr int row_start(int row) {
    return kPlainStart - (2 * kRowsPerOctave - row % kRowsPerOctave) * row_length(row);
  }
  // The rows before this one look like the plain row, which serves in their place.
  int first_visible_row() const { return first_visible_row_; }
  int plain_entries() const { return static_cast<int>(table_.size()) - kPlainStart; }
  const std::vector<Pixel>& table() const { return table_; }

  // An entry that no row uses, for a colour that is wanted in the same table.
  static constexpr int kSpareEntry = kPlainStart - 1;
  void set_spare(const Pixel& colour) { table_[kSpareEntry] = colour; }

  // The mean colour about `phase`, under a blur whose standard deviation is `width` cycles.
  const Pixel& at(double phase, double width) const;

 private:
  std::vector<Pixel> table_;
  int first_visible_row_ = 0;
};

// The table with this key, from `make` unless it was asked for lately. A table takes 640 KB and a few milliseconds, and
// a film may pass through thousands of palettes. Safe across threads.
std::shared_ptr<const BlurredPalette> shared_palette(const Digest& key, const std::function<BlurredPalette()>& make);

}  // namespace plunge
