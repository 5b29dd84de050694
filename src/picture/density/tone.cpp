#include "picture/density/tone.h"

#include <algorithm>
#include <cmath>

namespace plunge {
namespace {

constexpr double kBrightShare = 0.01;  // Of the lit pixels; their geometric mean is the white level.
constexpr double kAtWhite = 1.5, kAtMedian = 0.1, kAtBoundedMedian = 0.22;  // Before the shoulder.
constexpr double kLeastContrast = 1, kLeastBoundedContrast = 0.25, kMostContrast = 1.6;
constexpr double kLeastRange = 4;   // White over the median, so that an even haze stays dark.
constexpr double kHazeTaken = 0.7;  // Of the density that a tenth of the lit pixels lie below.
constexpr double kDisplayGamma = 2.2;
constexpr double kPaletteStart = 0.25, kPaletteSpan = 0.45;  // For the default palette: navy, through white, to gold.

}  // namespace

Exposure Exposure::suiting(std::vector<float> densities, bool bounded) {
  std::erase(densities, 0.0F);
  if (densities.empty()) return {};
  std::ranges::sort(densities, std::greater());
  const auto bright = static_cast<size_t>(std::ceil(kBrightShare * static_cast<double>(densities.size())));
  double log_white = 0;
  for (size_t i = 0; i < bright; ++i) log_white += std::log2(densities[i]) / static_cast<double>(bright);
  log_white = std::max(log_white, std::log2(kLeastRange * densities[densities.size() / 2]));
  const double white = std::exp2(log_white), black = kHazeTaken * densities[densities.size() * 9 / 10] / white;
  const double median = (densities[densities.size() / 2] / white - black) / (1 - black);
  const double contrast = std::log2((bounded ? kAtBoundedMedian : kAtMedian) / kAtWhite) / std::log2(median);
  return {log_white, black, std::clamp(contrast, bounded ? kLeastBoundedContrast : kLeastContrast, kMostContrast)};
}

double Exposure::brightness(float density, double stops) const {
  const double level = (density * std::exp2(-log_white) - black) / (1 - black);
  return level > 0 ? std::tanh(kAtWhite * std::exp2(contrast * std::log2(level) + stops / kDisplayGamma)) : 0;
}

Srgb tinted(double brightness, const Palette& palette, double offset) {
  constexpr double kGrey = 0.02;  // Gives black a hue.
  const Srgb hue = palette.at(offset + kPaletteStart + kPaletteSpan * brightness);
  const double scale = brightness / (std::max({hue.r, hue.g, hue.b}) + kGrey);
  const auto channel = [&](double value) {
    return std::lerp((value + kGrey) * scale, brightness, std::pow(brightness, 8));
  };
  return {channel(hue.r), channel(hue.g), channel(hue.b)};
}

}  // namespace plunge
