#pragma once

#include <string>
#include <vector>

#include "scene/plan/caption_timing.h"
#include "video/overlay/blend.h"
#include "video/overlay/typesetting.h"

// Where each caption stands.
namespace plunge {

// As shares of the picture's shorter side.
inline constexpr double kTextMargin = 0.04, kCounterHeight = 0.034;

struct PlacedCaption {
  Range frames{};
  PixelBox box{};
  double padding = 0;    // Of the box, round its text or image.
  double top_alone = 0;  // Where it would stand if it had its place to itself.
  bool stacks_upward = false;
  bool is_narrowed = false;  // It shrank to keep a word whole.
  bool is_card = false;      // An image from edge to edge of the picture. Others stand on it, and not beside it.

  // Where it would stand right after another caption in a stack.
  double top_after(const PlacedCaption& other) const {
    return stacks_upward ? other.box.top - box.height : other.box.bottom();
  }
};

// A caption keeps one box for all its frames. Of those that share a place and a frame, each takes the first room that
// the ones listed before it leave free.
std::vector<PlacedCaption> lay_out_captions(const Finishing& finishing, const FilmClock& clock, Size picture);

Text text_of(const Caption& caption, Size picture);
// This and the next throw an InputError, with its place, if a font cannot be found.
FontUse font_use_of(const Caption& caption);

// Of letters that no font has, and of captions that leave the picture or print over each other.
std::vector<std::string> caption_warnings(const Scene& scene);

}  // namespace plunge
