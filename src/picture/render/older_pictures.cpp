#include "picture/render/older_pictures.h"

#include "iterate/sampler/sampler.h"
#include "picture/render/panels.h"

namespace plunge {
namespace {

bool are_sound(const std::vector<Panel>& panels, Samplers& samplers, const Task& task) {
  constexpr double kMostSamplesAlongAPixel = 16;
  for (const Panel& panel : panels) {
    for (const SampledFrame& exposure : panel.exposures) {
      const Frame& frame = exposure.frame;
      const FloatExp step =
          frame.view.radius / (frame.view.skew.longest() * exposure.size.shorter() * kMostSamplesAlongAPixel);
      const Channels channels = frame.look->any_layer(&Layer::is_interior) ? Channels{Channel::kInterior} : Channels();
      if (samplers.get(frame.formula, frame.view)->sound_older_dwell(step, channels, frame.dwell, task) < frame.dwell)
        return false;
    }
  }
  return true;
}

}  // namespace

bool older_frames_are_sound(const Plan& plan, Range frames, Samplers& samplers, const Task& task) {
  for (int64_t index = frames.first; index < frames.end && !plan.scene().density; ++index)
    if (!are_sound(frame_panels(plan, index, /*reuse=*/false), samplers, task)) return false;
  return true;
}

bool older_still_is_sound(const Plan& plan, double time, Samplers& samplers, const Task& task) {
  return plan.scene().density || are_sound(still_panels(plan, time), samplers, task);
}

}  // namespace plunge
