#pragma once

#include <string_view>

#include "scene/colour/picture.h"

namespace plunge {

// Pictures of one size in rows, each with a label below it.
class ContactSheet {
 public:
  // The shorter side of a panel that is given no size.
  static constexpr int kUsualSide = 180;

  // With 0 columns, the sheet keeps near the shape of a panel. Throws InputError if it would be too large.
  ContactSheet(int panels, int columns, Size panel);

  void place(int index, const Picture& picture, std::string_view label);
  const Picture& image() const { return image_; }

 private:
  int columns_;
  Size cell_;
  Picture image_;
};

}  // namespace plunge
