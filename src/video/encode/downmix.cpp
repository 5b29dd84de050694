#include "video/encode/downmix.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace plunge {
namespace {

// After ITU-R BS.775, which leaves out the channel of low-frequency effects. libswresample does the same for the usual
// layouts, but drops the other speakers, and refuses channels that have no names.
StereoSample gains_of_speaker(AVChannel speaker) {
  constexpr float kHalfPower = std::numbers::sqrt2_v<float> / 2;
  constexpr uint64_t kMainLeft = AV_CH_FRONT_LEFT | AV_CH_FRONT_LEFT_OF_CENTER | AV_CH_STEREO_LEFT,
                     kMainRight = AV_CH_FRONT_RIGHT | AV_CH_FRONT_RIGHT_OF_CENTER | AV_CH_STEREO_RIGHT,
                     kLeft = AV_CH_BACK_LEFT | AV_CH_SIDE_LEFT | AV_CH_WIDE_LEFT | AV_CH_SURROUND_DIRECT_LEFT |
                             AV_CH_TOP_FRONT_LEFT | AV_CH_TOP_SIDE_LEFT | AV_CH_TOP_BACK_LEFT | AV_CH_BOTTOM_FRONT_LEFT,
                     kRight = AV_CH_BACK_RIGHT | AV_CH_SIDE_RIGHT | AV_CH_WIDE_RIGHT | AV_CH_SURROUND_DIRECT_RIGHT |
                              AV_CH_TOP_FRONT_RIGHT | AV_CH_TOP_SIDE_RIGHT | AV_CH_TOP_BACK_RIGHT |
                              AV_CH_BOTTOM_FRONT_RIGHT;
  if (speaker == AV_CHAN_AMBISONIC_BASE) return {1, 1};  // The first harmonic holds the sound from all round.
  if (speaker < 0 || speaker >= 64) return {};
  const uint64_t bit = uint64_t{1} << speaker;
  if ((bit & (AV_CH_LOW_FREQUENCY | AV_CH_LOW_FREQUENCY_2)) != 0) return {};
  if ((bit & kMainLeft) != 0) return {1, 0};
  if ((bit & kMainRight) != 0) return {0, 1};
  if ((bit & kLeft) != 0) return {kHalfPower, 0};
  if ((bit & kRight) != 0) return {0, kHalfPower};
  return speaker == AV_CHAN_FRONT_CENTER ? StereoSample{kHalfPower, kHalfPower} : StereoSample{0.5F, 0.5F};
}

StereoSample sum_of(const std::vector<StereoSample>& gains) {
  StereoSample sum{};
  for (const auto& [left, right] : gains) sum = {sum[0] + left, sum[1] + right};
  return sum;
}

// Channels with no names are in the usual order, if they are as many as a usual layout has. Else they are pairs.
std::vector<StereoSample> gains_of_channels(const AVChannelLayout& stated) {
  const int count = stated.nb_channels;
  if (count == 1) return {{1, 1}};
  AVChannelLayout usual{};
  if (count == 6 || count == 8 || count == 5) av_channel_layout_default(&usual, count);
  const AVChannelLayout& layout = stated.order == AV_CHANNEL_ORDER_UNSPEC ? usual : stated;
  std::vector<StereoSample> gains(count);
  for (int i = 0; i < count; ++i) gains[i] = gains_of_speaker(av_channel_layout_channel_from_index(&layout, i));
  if (sum_of(gains) == StereoSample{}) {
    for (int i = 0; i < count; ++i) gains[i][i % 2] = 1;
    if (count % 2 != 0) gains.back() = gains_of_speaker(AV_CHAN_FRONT_CENTER);
  }
  const float greatest = std::ranges::max(sum_of(gains));
  for (auto& [left, right] : gains) left /= greatest, right /= greatest;
  return gains;
}

template <class Sample>
std::vector<StereoSample> mix_samples(const AVFrame& frame, float full_scale, float zero = 0) {
  constexpr float kLoudest = 16;  // A file of floats can hold anything, and a square of it must stay finite.
  const bool planar = av_sample_fmt_is_planar(static_cast<AVSampleFormat>(frame.format)) != 0;
  const std::vector<StereoSample> gains = gains_of_channels(frame.ch_layout);
  const size_t stride = planar ? 1 : gains.size();
  const float scale = 1 / full_scale;
  std::vector<StereoSample> mixed(frame.nb_samples);
  for (size_t channel = 0; channel < gains.size(); ++channel) {
    const auto* samples = reinterpret_cast<const Sample*>(frame.extended_data[planar ? channel : 0]);
    const auto [left, right] = gains[channel];
    for (size_t i = 0, at = planar ? 0 : channel; i < mixed.size(); ++i, at += stride) {
      float value = (static_cast<float>(samples[at]) - zero) * scale;
      if (!(std::abs(value) <= kLoudest)) value = std::isfinite(value) ? std::copysign(kLoudest, value) : 0;
      mixed[i][0] += left * value;
      mixed[i][1] += right * value;
    }
  }
  return mixed;
}

}  // namespace

std::vector<StereoSample> downmix(const AVFrame& frame) {
  switch (av_get_packed_sample_fmt(static_cast<AVSampleFormat>(frame.format))) {
    case AV_SAMPLE_FMT_U8:
      return mix_samples<uint8_t>(frame, 0x1p7F, 0x1p7F);
    case AV_SAMPLE_FMT_S16:
      return mix_samples<int16_t>(frame, 0x1p15F);
    case AV_SAMPLE_FMT_S32:
      return mix_samples<int32_t>(frame, 0x1p31F);
    case AV_SAMPLE_FMT_S64:
      return mix_samples<int64_t>(frame, 0x1p63F);
    case AV_SAMPLE_FMT_FLT:
      return mix_samples<float>(frame, 1);
    case AV_SAMPLE_FMT_DBL:
      return mix_samples<double>(frame, 1);
    default:
      throw std::runtime_error("cannot read the music: its samples are of an unknown kind");
  }
}

}  // namespace plunge
