#include "render/canvas.h"

namespace plunge {

Canvas::Canvas(const Layout& layout)
    : turned_(layout.is_turned()),
      center_((layout.size.width - 1) / 2.0, (layout.size.height - 1) / 2.0),
      forward_(layout.turn * zoom()),
      backward_(std::conj(layout.turn) / zoom()) {}

Block Canvas::bounds(std::complex<double> reach) const {
  const std::complex<double> one = product(reach, forward_), other = product(std::conj(reach), forward_);
  const auto span = [this](double middle, double a, double b) {
    const double half = std::max(std::abs(a), std::abs(b)) + apron();
    return Range{static_cast<int64_t>(std::ceil(middle - half)), static_cast<int64_t>(std::floor(middle + half)) + 1};
  };
  return {span(center_.real(), one.real(), other.real()), span(center_.imag(), one.imag(), other.imag())};
}

bool Canvas::touches(std::complex<double> reach, std::complex<double> middle, double half_side) const {
  const std::complex<double> position = to_picture(middle);
  const double slack = (half_side + apron()) * (std::abs(backward_.real()) + std::abs(backward_.imag()));
  return std::abs(position.real()) <= reach.real() + slack && std::abs(position.imag()) <= reach.imag() + slack;
}

}  // namespace plunge
