#include "video/music/envelopes.h"

#include <aubio/aubio.h>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "video/encode/music.h"
#include "video/encode/music_reader.h"

namespace plunge {
namespace {

constexpr uint_t kHopSamples = kSampleRate / kWaveformRate, kWindowSamples = 2048, kMelBands = 40;

template <auto Free>
struct AubioFree {
  void operator()(auto* object) const { Free(object); }
};
template <class Object, auto Free>
using AubioOwner = std::unique_ptr<Object, AubioFree<Free>>;

// Spectral flux on a mel scale. Each band holds its peak for some hops, so that the beating of a held chord's notes
// against each other does not count as onsets.
class OnsetDetector {
 public:
  OnsetDetector() { aubio_filterbank_set_mel_coeffs(filters_.get(), kSampleRate, 30, 12'000); }

  void add(std::span<const StereoSample> samples, Envelopes& envelopes) {
    // A float file can hold anything, and one infinity would spread through every mean.
    const auto audible = [](float sample) { return std::isfinite(sample) ? std::clamp(sample, -4.F, 4.F) : 0; };
    float peak = 0;
    for (size_t i = 0; i < samples.size(); ++i) {
      const float left = audible(samples[i][0]), right = audible(samples[i][1]);
      peak = std::max(peak, std::max(std::abs(left), std::abs(right)));
      hop_->data[i] = (left + right) / 2;
    }
    aubio_pvoc_do(vocoder_.get(), hop_.get(), spectrum_.get());
    fvec_t newest{kMelBands, recent_[envelopes.flux.size() % recent_.size()].data()};
    aubio_filterbank_do(filters_.get(), spectrum_.get(), &newest);

    float loudness = 0, flux = 0;
    for (size_t band = 0; band < kMelBands; ++band) {
      float level = 0;
      for (const auto& levels : recent_) level = std::max(level, levels[band]);
      loudness += held_->norm[band] = std::sqrt(level);
    }
    fvec_t result{1, &flux};
    aubio_specdesc_do(flux_.get(), held_.get(), &result);
    envelopes.peak.push_back(peak);
    envelopes.loudness.push_back(loudness);
    // While the first window fills, any sound rises. Music that is entered partway would seem to open with an accent.
    envelopes.flux.push_back(envelopes.flux.size() * kHopSamples < kWindowSamples ? 0 : flux);
  }

 private:
  static constexpr uint_t kBandsAsWindow = 2 * (kMelBands - 1);  // aubio sizes a spectrum by its window.

  AubioOwner<fvec_t, del_fvec> hop_{libav::allocated(new_fvec(kHopSamples))};
  AubioOwner<aubio_pvoc_t, del_aubio_pvoc> vocoder_{libav::allocated(new_aubio_pvoc(kWindowSamples, kHopSamples))};
  AubioOwner<cvec_t, del_cvec> spectrum_{libav::allocated(new_cvec(kWindowSamples))};
  AubioOwner<aubio_filterbank_t, del_aubio_filterbank> filters_{
      libav::allocated(new_aubio_filterbank(kMelBands, kWindowSamples))};
  std::array<std::array<float, kMelBands>, 7> recent_{};
  AubioOwner<cvec_t, del_cvec> held_{libav::allocated(new_cvec(kBandsAsWindow))};
  AubioOwner<aubio_specdesc_t, del_aubio_specdesc> flux_{
      libav::allocated(new_aubio_specdesc("specflux", kBandsAsWindow))};
};

void refuse_if_too_long(const Music& music, double seconds) {
  if (seconds > kLongestMusicHours * 3600)
    throw InputError(fmt::format("{}{}: beats can be found in {} hours of music at most", music.place,
                                 music.file.string(), kLongestMusicHours));
}

}  // namespace

Envelopes read_envelopes(const Music& music, BandMeter& meter, const Task& task) {
  const double stated = music_seconds(music);
  refuse_if_too_long(music, stated);
  MusicReader reader(music.file);
  reader.skip_to(std::llround(music.start * kSampleRate));
  OnsetDetector detector;
  Envelopes envelopes;
  std::array<StereoSample, kHopSamples> samples{};
  size_t total = 0;
  while (const size_t count = reader.read(samples)) {
    detector.add(samples, envelopes);
    meter.add(std::span(samples).first(count));
    total += count;
    envelopes.seconds = static_cast<double>(total) / kSampleRate;
    if (envelopes.flux.size() % kWaveformRate != 0) continue;
    refuse_if_too_long(music, envelopes.seconds);
    task.check();
    task.report("finding beats", envelopes.seconds / std::max(stated, envelopes.seconds));
  }
  return envelopes;
}

}  // namespace plunge
