#pragma once

#include <array>
#include <vector>

#include "scene/colour/picture.h"

namespace plunge {

// Applies the rule of ITU-R BT.1702 and WCAG 2 to a run of pictures of one size: at most three flashes in any second
// over a quarter of the screen. A flash is a pair of opposite changes, of luminance or of saturated red.
class FlashCounter {
 public:
  enum class Verdict { kWithinRule, kFlashes, kRedFlashes };

  // Judges the second that ends with this picture. Times rise.
  Verdict add(double time, const Picture& picture);

 private:
  struct Level {
    float value = 0;
    bool counts = false;  // A change counts if it starts or ends at such a level.
  };

  // The rises and falls of one measure at one pixel.
  class Swings {
   public:
    void add(double time, Level level, float least_change);
    bool are_too_many(double time) const;

   private:
    static constexpr size_t kTooMany = 7;

    Level highest_{}, lowest_{};  // Since the last swing.
    int direction_ = 0;           // Of the last swing.
    bool started_ = false;
    size_t count_ = 0;
    std::array<double, kTooMany> times_{};  // A ring of the latest.
  };

  std::vector<Swings> luminance_, red_;
};

}  // namespace plunge
