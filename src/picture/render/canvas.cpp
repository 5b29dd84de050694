#include "picture/render/canvas.h"

namespace plunge {

Canvas::Canvas(const Layout& layout, bool is_blended)
    : fine_(is_blended || layout.is_turned() || layout.extent == Layout::Extent::kPlate),
      center_{(layout.size.width - 1) / 2.0, (layout.size.height - 1) / 2.0} {
  aim(layout.turn, zoom());
}

Canvas Canvas::seen_from(CanvasPoint center, const Transform<PictureSpace, GridSpace>& turn, double scale) const {
  Canvas seen = *this;
  seen.center_ = center;
  seen.aim(turn, zoom() * scale);
  return seen;
}

void Canvas::aim(const Transform<PictureSpace, GridSpace>& turn, double zoom) {
  const Transform<PictureSpace, CanvasSpace> unit{turn.matrix};  // The canvas has the grid's axes.
  forward_ = unit * zoom;
  backward_ = unit.unit_inverse() / zoom;
}

Block Canvas::bounds(PicturePoint reach) const {
  const CanvasPoint one = forward_(reach), other = forward_({reach.x, -reach.y});
  const auto span = [this](double middle, double a, double b) {
    const double half = std::max(std::abs(a), std::abs(b)) + apron();
    return Range{static_cast<int64_t>(std::ceil(middle - half)), static_cast<int64_t>(std::floor(middle + half)) + 1};
  };
  return {span(center_.x, one.x, other.x), span(center_.y, one.y, other.y)};
}

bool Canvas::touches(PicturePoint reach, CanvasPoint middle, double half_side) const {
  const PicturePoint position = to_picture(middle);
  const Matrix& map = backward_.matrix;
  const double half = half_side + apron();
  return std::abs(position.x) <= reach.x + half * (std::abs(map.xx) + std::abs(map.xy)) &&
         std::abs(position.y) <= reach.y + half * (std::abs(map.yx) + std::abs(map.yy));
}

bool Canvas::touches(PicturePoint reach, const Block& block) const {
  const CanvasPoint middle =
      canvas_pixel(block.columns.first + block.columns.end - 1, block.rows.first + block.rows.end - 1) / 2;
  return touches(reach, middle, static_cast<double>(std::max(block.columns.size(), block.rows.size())) / 2);
}

}  // namespace plunge
