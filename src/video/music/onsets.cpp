#include "video/music/onsets.h"

#include <algorithm>
#include <cmath>

#include "video/music/smoothing.h"

namespace plunge {
namespace {

// An onset shows in the flux this many seconds before it is heard, as measured on synthesised drums.
constexpr double kOnsetLead = 0.002;
// Shares of the level. Steady noise and held notes stay well below them.
constexpr float kFaintestOnset = 0.01F, kFaintestBass = 0.025F;

// Three short means are nearly a Gaussian, which lets strokes that are a little early or late still match.
std::vector<float> blurred_rise(const Flux& flux) { return moving_mean(moving_mean(moving_mean(flux.rise, 1), 1), 1); }

std::vector<float> levelled_onsets(const std::vector<float>& rise, const std::vector<float>& level, float faintest) {
  constexpr size_t kPassageReach = size_t{2} * kHopRate;
  std::vector<float> onsets = moving_mean(rise, kHopRate / 4), squares(rise.size());
  for (size_t hop = 0; hop < rise.size(); ++hop) {
    onsets[hop] = std::max(rise[hop] - onsets[hop], 0.F);
    squares[hop] = onsets[hop] * onsets[hop];
  }
  const std::vector<float> power = moving_mean(squares, kPassageReach), usual = moving_mean(level, kPassageReach);
  for (size_t hop = 0; hop < rise.size(); ++hop)
    onsets[hop] /= std::hypot(std::sqrt(std::max(power[hop], 0.F)), faintest * usual[hop], 1e-9F);
  return onsets;
}

std::span<const float> values_near(const std::vector<float>& values, size_t place) {
  const size_t first = place - std::min<size_t>(place, 2);
  return std::span(values).subspan(first, std::min(place + 3, values.size()) - first);
}

}  // namespace

Onsets::Onsets(const Spectra& spectra)
    : accents(blurred_rise(spectra.whole)),
      whole(levelled_onsets(accents, spectra.whole.level, kFaintestOnset)),
      bass(levelled_onsets(blurred_rise(spectra.bass), spectra.bass.level, kFaintestBass)) {}

std::vector<float> Onsets::blend(float bass_share) const {
  std::vector<float> blended(size());
  for (size_t hop = 0; hop < size(); ++hop) blended[hop] = std::lerp(whole[hop], bass[hop], bass_share);
  return blended;
}

double Onsets::time_of(size_t hop) const {
  constexpr float kClear = 0.5F;  // A lesser onset may be noise, and the hop itself is then the better guess.
  const size_t top = &*std::ranges::max_element(values_near(accents, hop)) - accents.data();
  const bool inner = top > 0 && top + 1 < size();
  const double shift = inner ? top_of_parabola(accents[top - 1], accents[top], accents[top + 1]) : 0;
  return (whole[top] > kClear ? static_cast<double>(top) + shift : static_cast<double>(hop)) / kHopRate + kOnsetLead;
}

size_t Onsets::hop_of(double time) const {
  return static_cast<size_t>(
      std::clamp(std::round((time - kOnsetLead) * kHopRate), 0.0, static_cast<double>(size() - 1)));
}

float peak_near(const std::vector<float>& values, size_t place) { return std::ranges::max(values_near(values, place)); }

}  // namespace plunge
