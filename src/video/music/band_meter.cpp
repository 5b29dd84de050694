#include "video/music/band_meter.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>

namespace plunge {
namespace {

// In samples. Blocks overlap by their margins, within which the filters' ringing dies away.
constexpr size_t kBlock = 32'768, kLevelSamples = kSampleRate / BandEnvelope::kRate, kLevelsInBlock = 100,
                 kStride = kLevelsInBlock * kLevelSamples, kMargin = (kBlock - kStride) / 2;
constexpr size_t kMostDecimation = 16;
static_assert(kLevelSamples % kMostDecimation == 0 && kMargin % kMostDecimation == 0);

// Half a cosine from 0 to 1, as `above` goes from -width / 2 to width / 2.
double soft_edge(double above, double width) {
  return (1 + std::sin(std::numbers::pi * std::clamp(above / width, -0.5, 0.5))) / 2;
}

// The peak that only one half second in twenty passes, leaving silence out.
float loud_level(const std::vector<float>& amplitudes) {
  constexpr size_t kStretch = BandEnvelope::kRate / 2;
  std::vector<float> peaks((amplitudes.size() + kStretch - 1) / kStretch);
  if (peaks.empty()) return 0;
  for (size_t i = 0; i < amplitudes.size(); ++i) peaks[i / kStretch] = std::max(peaks[i / kStretch], amplitudes[i]);
  std::ranges::sort(peaks, std::greater());
  const auto heard = std::ranges::count_if(peaks, [&](float peak) { return peak > peaks.front() / 100; });
  return peaks[heard / 20];
}

std::vector<uint16_t> released_levels(const std::vector<float>& amplitudes, float full) {
  constexpr float kRelease = 0.95F;  // For each level: a factor of e in a tenth of a second.
  std::vector<uint16_t> levels(amplitudes.size());
  float held = 0;
  for (size_t i = 0; i < levels.size(); ++i) {
    held = std::clamp(amplitudes[i] / full, held < 1e-6F ? 0 : held * kRelease, 1.F);
    levels[i] = static_cast<uint16_t>(held * BandEnvelope::kFull);
  }
  return levels;
}

}  // namespace

BandMeter::BandMeter(const std::vector<PitchBand>& bands) : forward_(kBlock), waiting_(kMargin) {
  for (const PitchBand band : bands) filters_.push_back(design_filter(band));
}

BandMeter::Filter BandMeter::design_filter(PitchBand band) {
  constexpr double kLowestHeard = 15, kSharpestEdge = 20;  // Hertz. A sharper edge would ring beyond the margins.
  const double from = std::max(band.from, kLowestHeard);
  const auto width = [&](double edge) { return std::max(std::min(edge / 5, band.to - from), kSharpestEdge); };
  size_t first_bin = 1;
  std::vector<float> gains;
  for (size_t bin = 1; bin < kBlock / 2; ++bin) {
    const double pitch = static_cast<double>(bin) * kSampleRate / kBlock;
    const double gain = soft_edge(pitch - from, width(from)) * soft_edge(band.to - pitch, width(band.to));
    if (gain < 1e-6) continue;
    if (gains.empty()) first_bin = bin;
    gains.push_back(static_cast<float>(gain / kBlock));
  }
  Fourier inverse(std::max(std::bit_ceil(gains.size()), kBlock / kMostDecimation), Fourier::Direction::kInverse);
  return {band, first_bin, std::move(gains), std::move(inverse)};
}

void BandMeter::add(std::span<const StereoSample> samples) {
  for (const auto& [left, right] : samples) waiting_.emplace_back(left, right);
  samples_ += samples.size();
  while (waiting_.size() >= kBlock) measure_block();
}

// With l and r the channels' analytic signals, the positive pitches of left + i right give (l + i r) / 2, and the
// negative ones the conjugate of (l - i r) / 2. So their powers sum to the mean of |l|^2 and |r|^2.
void BandMeter::measure_block() {
  std::copy_n(waiting_.begin(), kBlock, forward_.input().begin());
  waiting_.erase(waiting_.begin(), waiting_.begin() + kStride);
  const std::span<const Fourier::Value> spectrum = forward_.transform();
  for (Filter& filter : filters_) {
    const size_t decimation = kBlock / filter.inverse.size(), each = kLevelSamples / decimation;
    std::array<float, kLevelsInBlock> powers{};
    for (const bool negative : {false, true}) {
      const std::span<Fourier::Value> input = filter.inverse.input();
      std::ranges::fill(input.subspan(filter.gains.size()), 0);
      for (size_t i = 0, bin = filter.first_bin; i < filter.gains.size(); ++i, ++bin)
        input[i] = filter.gains[i] * (negative ? std::conj(spectrum[kBlock - bin]) : spectrum[bin]);
      const Fourier::Value* analytic = &filter.inverse.transform()[kMargin / decimation];
      for (float& power : powers)
        for (size_t i = 0; i < each; ++i) power += power_of(*analytic++);
    }
    for (const float power : powers) filter.amplitudes.push_back(std::sqrt(power / static_cast<float>(each)));
  }
}

std::vector<BandEnvelope> BandMeter::finish() {
  // A band that holds only the others' leakage, or dither, must not be turned up to full.
  constexpr float kFaintestShare = 0.01F, kFaintestLevel = 1e-3F;
  const size_t count = (samples_ + kLevelSamples - 1) / kLevelSamples;
  while (filters_.front().amplitudes.size() < count) {
    waiting_.resize(kBlock);
    measure_block();
  }
  for (Filter& filter : filters_) filter.amplitudes.resize(count);
  const float least = std::max(kFaintestShare * loud_level(filters_.front().amplitudes), kFaintestLevel);
  std::vector<BandEnvelope> envelopes;
  envelopes.reserve(filters_.size());
  for (const Filter& filter : filters_)
    envelopes.push_back(
        {filter.band, released_levels(filter.amplitudes, std::max(loud_level(filter.amplitudes), least))});
  return envelopes;
}

}  // namespace plunge
