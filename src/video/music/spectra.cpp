#include "video/music/spectra.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace plunge {
namespace {

template <size_t kSize>
void add_share(std::array<float, kSize>& sum, const std::array<float, kSize>& values, float share) {
  for (size_t i = 0; i < kSize; ++i) sum[i] += share * values[i];
}

// A file that is entered partway through its sound would seem to open with its hardest accent.
void soften_opening(std::vector<float>& rise) {
  constexpr size_t kOpening = 5, kCompared = size_t{4} * kHopRate;
  if (rise.size() <= kOpening) return;
  const float most = std::ranges::max(std::span(rise).first(std::min(rise.size(), kCompared)).subspan(kOpening));
  const float opening = std::ranges::max(std::span(rise).first(kOpening));
  if (opening <= most) return;
  for (float& value : std::span(rise).first(kOpening)) value *= most / opening;
}

}  // namespace

Timbre Spectra::timbre_between(double from, double to) const {
  const auto index = [&](double time, size_t least, size_t most) {
    const double nearest = std::round(time * kHopRate / Timbre::kHops);
    return static_cast<size_t>(std::clamp(nearest, static_cast<double>(least), static_cast<double>(most)));
  };
  const size_t first = index(from, 0, timbres.size() - 1), end = index(to, first + 1, timbres.size());
  Timbre mean;
  for (size_t i = first; i < end; ++i) {
    add_share(mean.bands, timbres[i].bands, 1 / static_cast<float>(end - first));
    add_share(mean.chroma, timbres[i].chroma, 1 / static_cast<float>(end - first));
  }
  return mean;
}

double timbre_distance(const Timbre& a, const Timbre& b) {
  constexpr double kExponent = 0.4;  // Loudness grows about so with power. A faint band then counts, but for less.
  double louder = 1e-4, softer = 1e-4;
  for (size_t i = 0; i < a.bands.size(); ++i) {
    louder += std::pow(std::max(a.bands[i], b.bands[i]), kExponent);
    softer += std::pow(std::min(a.bands[i], b.bands[i]), kExponent);
  }
  return 10 * std::log10(louder / softer) / kExponent;
}

// Hellinger's distance.
double chord_distance(const Timbre& a, const Timbre& b) {
  double shared = 0;
  for (size_t i = 0; i < a.chroma.size(); ++i) shared += std::sqrt(double{a.chroma[i]} * b.chroma[i]);
  const double total = std::sqrt(std::accumulate(a.chroma.begin(), a.chroma.end(), 0.0) *
                                 std::accumulate(b.chroma.begin(), b.chroma.end(), 0.0));
  return total > 0 ? std::sqrt(std::max(1 - shared / total, 0.0)) : 0;
}

Spectrometer::Spectrometer() : waiting_(kWindow / 2) {
  constexpr double kBinHertz = double{kSampleRate} / kWindow, kLowestNote = 200, kHighestNote = 2500;
  for (size_t i = 0; i < kWindow; ++i)  // Hann's.
    window_[i] =
        static_cast<float>(std::pow(std::sin(std::numbers::pi * static_cast<double>(i) / kWindow), 2) / kWindow);
  const auto mel = [](double hertz) { return std::log1p(hertz / 700); };
  for (size_t i = 1; i < kBins; ++i) {
    const double hertz = static_cast<double>(i) * kBinHertz;
    const double place = (kMelBands + 1) * (mel(hertz) - mel(kBinHertz)) / (mel(kBins * kBinHertz) - mel(kBinHertz));
    Bin& bin = bins_[i] = {static_cast<size_t>(place), static_cast<float>(place - std::floor(place))};
    widths_[bin.band] += 1 - bin.share;
    widths_[bin.band + 1] += bin.share;
    if (hertz > kLowestNote && hertz < kHighestNote)
      bin.note = static_cast<int>(std::lround(12 * std::log2(hertz / 55)) % 12);
  }
}

void Spectrometer::add(std::span<const StereoSample> samples) {
  waiting_.insert(waiting_.end(), samples.begin(), samples.end());
  while (waiting_.size() >= kWindow) measure_hop();
}

Spectra Spectrometer::finish() {
  if (spectra_.timbres.empty()) add(std::vector<StereoSample>(kWindow / 2));
  soften_opening(spectra_.whole.rise);
  soften_opening(spectra_.bass.rise);
  return std::move(spectra_);
}

void Spectrometer::measure_hop() {
  const std::span<Fourier::Value> input = fourier_.input();
  for (size_t i = 0; i < kWindow; ++i) input[i] = {window_[i] * waiting_[i][0], window_[i] * waiting_[i][1]};
  waiting_.erase(waiting_.begin(), waiting_.begin() + kHopSamples);
  const std::span<const Fourier::Value> spectrum = fourier_.transform();

  if (spectra_.whole.rise.size() % Timbre::kHops == 0) spectra_.timbres.emplace_back();
  Timbre& timbre = spectra_.timbres.back();
  Levels levels{};
  std::array<float, kMelBands + 2> sums{};
  for (size_t i = 1; i < kBins; ++i) {
    // One transform holds both channels, and a pitch and its negative together hold their two powers.
    const float power = power_of(spectrum[i]) + power_of(spectrum[kWindow - i]), amplitude = std::sqrt(power);
    const Bin& bin = bins_[i];
    sums[bin.band] += (1 - bin.share) * amplitude;
    sums[bin.band + 1] += bin.share * amplitude;
    timbre.bands[bin.band * timbre.bands.size() / (kMelBands + 1)] += power / Timbre::kHops;
    if (bin.note >= 0) timbre.chroma[bin.note] += power / Timbre::kHops;
    if (i <= kBassBins) levels[kMelBands + i - 1] = amplitude;
  }
  for (size_t band = 0; band < kMelBands; ++band) levels[band] = sums[band + 1] / widths_[band + 1];
  add_rises(levels);
}

// Each band holds its peak for some hops, so that the beating of a held chord's notes against each other does not
// count. The mel bands count by their square roots, so that many faint ones outweigh one loud one, as for the ear. The
// bass counts by plain amplitude, so that a bass drum outweighs the quieter notes between its strokes.
void Spectrometer::add_rises(const Levels& levels) {
  recent_[spectra_.whole.rise.size() % kHeldHops] = levels;
  for (Flux* flux : {&spectra_.whole, &spectra_.bass}) {
    flux->rise.push_back(0);
    flux->level.push_back(0);
  }
  float loudest = 0;
  for (size_t band = 0; band < levels.size(); ++band) {
    float peak = 0;
    for (const Levels& earlier : recent_) peak = std::max(peak, earlier[band]);
    loudest = std::max(loudest, peak);
    const float held = band < kMelBands ? std::sqrt(peak) : peak;
    Flux& flux = band < kMelBands ? spectra_.whole : spectra_.bass;
    flux.rise.back() += std::max(held - held_[band], 0.F);
    flux.level.back() += held;
    held_[band] = held;
  }
  // What leaks down from higher notes is no bass drum, so the bass's rises are judged against those too.
  spectra_.bass.level.back() += loudest;
}

}  // namespace plunge
