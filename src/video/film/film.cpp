#include "video/film/film.h"

#include <fmt/format.h>

#include <cmath>
#include <numbers>
#include <system_error>

#include "iterate/opencl/open_device.h"
#include "scene/plan/travel.h"
#include "video/encode/devices.h"
#include "video/encode/encoders.h"
#include "video/encode/music.h"

namespace plunge {
namespace {

namespace fs = std::filesystem;

constexpr double kLongestSegment = 5;  // Seconds.
// x264 would start a new group of pictures here anyway, so at 50 frames a second and over, joins are nearly free.
constexpr int64_t kMostSegmentFrames = 250;
// How far a slow zoom scales and turns the picture in a frame, at most: 1.3 octaves a second at 60 frames a second.
constexpr double kSlowZoom = 0.015;

Range checked_frames(const std::optional<Range>& asked, int64_t count) {
  if (!asked) return {0, count};
  const bool open = asked->end == kFilmsEnd;
  const Range frames{asked->first, open ? count : asked->end};
  if (frames.first < 0 || frames.size() <= 0 || frames.end > count) {
    throw InputError(fmt::format("--frames {}:{}: the scene's frames are 0:{}; A:B means from A up to but not B",
                                 frames.first, open ? "" : std::to_string(frames.end), count));
  }
  return frames;
}

bool is_pipe(const fs::path& output) {
  std::error_code error;
  return output == "-" || fs::is_fifo(output, error) || fs::is_character_file(output, error);
}

}  // namespace

FilmSpec::FilmSpec(const RenderRequest& request)
    : scene(varied(request.scene, request.variant)),
      output(output_of(request)),
      format(video_format(output, scene.video)),
      film_frames(Timeline(scene).frame_count()),
      frames(checked_frames(request.variant.frames, film_frames)),
      options{.reuse = request.variant.reuse},
      streamed(format.container == Container::kY4m && is_pipe(output)),
      arithmetic(request.device.arithmetic) {
  if (streamed && request.shard) throw InputError("--shard needs a file to merge into, and cannot write to a pipe");
  if (scene.finishing.music && format.holds_sound()) music = soundtrack_digest(*scene.finishing.music);
}

Digest FilmSpec::source_digest() const {
  return digest_of(scene.text, scene.look, music, format, format.container, frames.first, frames.end, options.reuse,
                   scene.render.samples.value_or(0), scene.render.shutter, scene.inputs);
}

std::vector<Range> FilmSpec::segment_ranges() const {
  const int64_t length = is_png_frames() ? 1 : segment_length(format.fps);
  return scene.video.joins_short_segments ? cut_into_segments(frames, length) : cut_at_multiples(frames, length);
}

void check_encoder(const FilmSpec& spec) {
  if (const std::optional<std::string> fault = encoder_fault(spec.format)) {
    throw InputError(fmt::format("{}{}; `plunge devices` lists the encoders that work here",
                                 spec.scene.video.encoder_place, *fault));
  }
}

std::shared_ptr<Device> device_for(const Scene& scene, const DeviceChoice& choice, const Watcher& watcher) {
  if (!scene.density) return opencl::open_device(choice, watcher.on_note);
  if (choice.arithmetic != Arithmetic::kProcessor)
    watcher.note("the processor takes the device's place for a Buddhabrot");
  return nullptr;
}

int64_t frame_count(const Segments& segments) {
  int64_t count = 0;
  for (const Segment& segment : segments) count += segment.frames.size();
  return count;
}

int64_t segment_length(FrameRate fps) {
  return std::clamp<int64_t>(static_cast<int64_t>(kLongestSegment * fps.per_second()), 1, kMostSegmentFrames);
}

std::vector<Range> cut_at_multiples(Range frames, int64_t length) {
  std::vector<Range> pieces;
  for (int64_t first = frames.first; first < frames.end; first = pieces.back().end) {
    pieces.push_back({first, std::min(frames.end, (first / length + 1) * length)});
  }
  return pieces;
}

std::vector<Range> cut_into_segments(Range frames, int64_t length) {
  std::vector<Range> pieces = cut_at_multiples(frames, length);
  if (pieces.size() > 1 && 2 * pieces.back().size() < length) {
    pieces.pop_back();
    pieces.back().end = frames.end;
  }
  if (pieces.size() > 1 && 2 * pieces.front().size() < length) {
    pieces.erase(pieces.begin());
    pieces.front().first = frames.first;
  }
  return pieces;
}

VideoFormat format_for(Range frames, VideoFormat format, const Timeline& timeline) {
  if (format.preset != kAutoPreset) return format;
  constexpr int64_t kStride = 16;
  format.slow_zoom = true;
  for (int64_t frame = frames.first; format.slow_zoom && frame + 1 < frames.end; frame += kStride) {
    const Frame from = timeline.at(timeline.time_of(frame)), to = timeline.at(timeline.time_of(frame + 1));
    const Travel travel = Travel::between(from.view, to.view);
    format.slow_zoom = from.formula == to.formula &&
                       std::hypot((travel.octaves + travel.skew) * std::numbers::ln2, travel.radians) < kSlowZoom;
  }
  return format;
}

Film::Film(FilmSpec planned, const Survey& survey, const Task& task)
    : spec(std::move(planned)), plan(spec.scene, survey), overlay(plan.scene(), plan.timeline()) {
  for (const Range frames : spec.segment_ranges()) {
    task.check();
    const Digest pictures = digest_in(spec.arithmetic, frames_digest(plan, frames, spec.options));
    const VideoFormat format = format_for(frames, spec.format, plan.timeline());
    segments.push_back(
        {frames, digest_of(frames.first, frames.end, pictures, overlay.digest(frames), format), format.slow_zoom});
  }
}

Digest Film::digest(const Digest& sound) const {
  Hasher hasher;
  for (const Segment& segment : segments) hasher.add(segment.fingerprint);
  return hasher.add(sound).digest();
}

}  // namespace plunge
