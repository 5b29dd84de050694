#include "scene/plan/caption_timing.h"

namespace plunge {

double presence_of(const Caption& caption, const FilmClock& clock, int64_t frame) {
  constexpr double kCaptionFade = 0.3;  // Seconds.
  const double time = clock.time_of(frame);
  if (time < caption.from || time > caption.to) return 0;
  // A caption that is there at the film's first or last frame is fully there.
  const double fade = std::min(kCaptionFade, (caption.to - caption.from) / 4);
  return std::min(caption.from > 0 ? fade_ramp(time - caption.from, fade) : 1,
                  caption.to < clock.end() ? fade_ramp(caption.to - time, fade) : 1);
}

Range frames_of(const Caption& caption, const FilmClock& clock) {
  const auto frame_near = [&clock](double time, double more) {
    return static_cast<int64_t>(
        std::clamp(time * clock.fps.per_second() + more, 0.0, static_cast<double>(clock.frames)));
  };
  Range frames{frame_near(caption.from, -1), frame_near(caption.to, 2)};
  while (frames.size() > 0 && presence_of(caption, clock, frames.first) == 0) ++frames.first;
  while (frames.size() > 0 && presence_of(caption, clock, frames.end - 1) == 0) --frames.end;
  return frames;
}

}  // namespace plunge
