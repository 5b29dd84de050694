#pragma once

#include <string_view>
#include <vector>

#include "scene/colour/picture.h"
#include "video/overlay/typesetting.h"

namespace plunge {

// A text with a halo, which makes it legible on any picture: dark round light letters, and light round dark ones.
class Lettering {
 public:
  explicit Lettering(const Text& text, bool has_halo = true);

  // Of the box that its lines fill, in pixels.
  double width() const { return letters_.width; }
  double height() const { return letters_.height; }
  // With the box's top left at (x, y), and clipped to the image. As `presence` falls, the letters fade before their
  // halo.
  void lay_over(Picture& picture, double x, double y, double presence, double opacity = 1) const;

 private:
  TextBitmap letters_;
  std::vector<float> halo_;
  bool light_halo_;
  float halo_strength_;
};

// One white text in the default font.
struct Label {
  std::string_view text;  // UTF-8. A newline breaks the line.
  double height = 14;     // Of the font's em, in pixels.
  double x = 0, y = 0;    // Where the anchor goes, in pixels from the top left.
  // The anchor within the text's box: 0 is its left or top, 0.5 its middle and 1 its right or bottom.
  double anchor_x = 0, anchor_y = 0;
  bool monospace = false;
};

// Safe across threads. Throws if the font is not installed.
void draw_label(Picture& picture, const Label& label);

}  // namespace plunge
