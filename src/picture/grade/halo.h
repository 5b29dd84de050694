#pragma once

#include <vector>

#include "scene/colour/picture.h"

namespace plunge {

// The light that each part of a picture spreads about it. Its reach is a share of the picture's shorter side, and it
// is smooth, so a coarse grid holds it, and a small picture gives the halo of a large one of the same view.
class Halo {
 public:
  Halo() = default;
  explicit Halo(const Picture& picture);

  // Gives the halo's rows at the size of any picture.
  class Rows {
   public:
    // The halo must outlive it.
    Rows(const Halo& halo, Size size);
    // Safe across threads.
    void read(int64_t y, Pixel* out) const;

   private:
    // A place between two cells.
    struct Tap {
      int first, second;
      float share;  // Of the second.
    };
    static Tap tap_at(int64_t pixel, double cells_a_pixel, int cells);

    const Picture& cells_;
    double rows_a_pixel_;
    std::vector<Tap> columns_;
  };

 private:
  Size source_{};
  int cell_side_ = 1;  // In the source's pixels.
  Picture cells_;
};

}  // namespace plunge
