#include "video/job/contact_sheet.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/base/error.h"
#include "video/overlay/label.h"

namespace plunge {
namespace {

constexpr int kGap = 6, kLabelHeight = 20;
constexpr int64_t kLargestSheet = 50'000'000;  // Pixels.
constexpr Pixel kBackground{0.008F, 0.008F, 0.01F};

int usual_columns(int panels) {
  const int square = static_cast<int>(std::ceil(std::sqrt(panels)));
  for (int columns = square; columns <= square + 1; ++columns) {
    if (panels % columns == 0) return columns;
  }
  return square;
}

}  // namespace

ContactSheet::ContactSheet(int panels, int columns, Size panel)
    : columns_(std::min(panels, columns > 0 ? columns : usual_columns(panels))),
      cell_{panel.width + kGap, panel.height + kLabelHeight + kGap} {
  const int rows = (panels + columns_ - 1) / columns_;
  if (cell_.area() * columns_ * rows > kLargestSheet)
    throw InputError(fmt::format("the sheet would be over {} pixels; ask for fewer or smaller panels", kLargestSheet));
  image_.resize({cell_.width * columns_ + kGap, cell_.height * rows + kGap});
  std::fill_n(image_.row(0), image_.size().area(), kBackground);
}

void ContactSheet::place(int index, const Picture& picture, std::string_view label) {
  const Size panel = picture.size();
  const int left = kGap + index % columns_ * cell_.width, top = kGap + index / columns_ * cell_.height;
  for (int y = 0; y < panel.height; ++y) std::copy_n(picture.row(y), panel.width, image_.row(top + y) + left);
  draw_label(image_, {.text = label,
                      .height = std::min(13.0, panel.width / 15.0),
                      .x = left + 2.0,
                      .y = top + panel.height + kLabelHeight / 2.0,
                      .anchor_y = 0.5});
}

}  // namespace plunge
