#include "authoring/compose/palettes.h"

#include <fmt/format.h>

#include "scene/syntax/values.h"

namespace plunge::compose {
namespace {

// Linear light from Oklch (B. Ottosson, "A perceptual color space for image processing", 2020).
std::array<double, 3> light_of(double lightness, double chroma, double hue) {
  const std::complex<double> tint = std::polar(chroma, hue * std::numbers::pi / 180);
  const auto cone = [&](double a, double b) { return std::pow(lightness + a * tint.real() + b * tint.imag(), 3); };
  const double l = cone(0.3963377774, 0.2158037573), m = cone(-0.1055613458, -0.0638541728),
               s = cone(-0.0894841775, -1.2914855480);
  return {4.0767416621 * l - 3.3077115913 * m + 0.2309699292 * s,
          -1.2684380046 * l + 2.6097574011 * m - 0.3413193965 * s,
          -0.0041960863 * l - 0.7034186147 * m + 1.7076147010 * s};
}

double most_chroma(double lightness, double hue) {
  // Past this, the purest blues and magentas would outshout every other hue.
  constexpr double kLoudest = 0.21, kStep = 0.002;
  double chroma = kLoudest;
  const auto is_shown = [](double light) { return light >= 0 && light <= 1; };
  while (chroma > 0 && !std::ranges::all_of(light_of(lightness, chroma, hue), is_shown)) chroma -= kStep;
  return std::max(chroma, 0.0);
}

// As painters do, this cools the shadows and warms the lights. It also keeps yellows out of the dark, where they are
// mud.
double shaded(double hue, double lightness) {
  constexpr double kYellow = 105, kTurnOfShadows = 60, kTurnOfLights = 70, kReachOfMud = 40, kLeastYellow = 0.78;
  const double from_yellow = std::remainder(hue - kYellow, 360), away = std::copysign(1.0, from_yellow);
  const double turn = (0.65 - lightness) * (lightness < 0.65 ? kTurnOfShadows : kTurnOfLights);
  const double least = kReachOfMud * std::clamp((kLeastYellow - lightness) / 0.15, 0.0, 1.5);
  return kYellow + away * std::clamp(std::abs(from_yellow) + turn, least, std::max(170.0, std::abs(from_yellow)));
}

std::string colour_of(double lightness, double hue, double vividness) {
  hue = shaded(hue, lightness);
  const auto [red, green, blue] = light_of(lightness, vividness * most_chroma(lightness, hue), hue);
  const auto coded = [](double light) {
    return static_cast<float>(light > 0.0031308 ? 1.055 * std::pow(light, 1 / 2.4) - 0.055 : 12.92 * light);
  };
  return colour_text({coded(red), coded(green), coded(blue)});
}

}  // namespace

ColourScheme ColourScheme::about(double hue, Random& random) {
  // The turns to the neighbour and the accent: analogous, complementary, split complementary, and a triad. None is
  // another's mirror image, or two films with different main hues could have the same three.
  constexpr std::array<std::array<double, 2>, 4> kHarmonies = {{{35, 80}, {25, 180}, {-30, 150}, {30, 120}}};
  const auto [neighbour, accent] = kHarmonies[random.below(kHarmonies.size())];
  return {{hue, hue + neighbour, hue + accent}, random.between(0.8, 1)};
}

std::string ColourScheme::palette(int variant, bool is_quiet) const {
  // The second swing is the shorter, so that the first hue leads.
  constexpr std::array kLightness = {0.17, 0.44, 0.62, 0.8, 0.97, 0.8, 0.58, 0.28, 0.58, 0.87, 0.56};
  constexpr std::array kRoles = {0, 0, 0, 1, 1, 2, 2, 1, 0, 1, 1};
  constexpr std::array<std::array<int, 3>, 3> kCasts = {{{0, 1, 2}, {2, 1, 0}, {1, 0, 2}}};
  std::string text;
  for (size_t i = 0; i < kLightness.size(); ++i) {
    const double hue = hues[kCasts[variant % kCasts.size()][is_quiet ? kRoles[i] % 2 : kRoles[i]]];
    const double lightness = is_quiet ? 0.97 * std::pow(kLightness[i], 1.12) : kLightness[i];
    text += fmt::format(R"({}"{}")", i == 0 ? "[" : ", ", colour_of(lightness, hue, vividness));
  }
  return text + "]";
}

}  // namespace plunge::compose
