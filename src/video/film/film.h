#pragma once

#include <vector>

#include "picture/render/renderer.h"
#include "video/encode/format.h"
#include "video/film/request.h"
#include "video/film/watcher.h"
#include "video/overlay/overlay.h"

namespace plunge {

class Device;

// A request with its defaults filled in. Making one takes no time, and throws an InputError for any mistake.
struct FilmSpec {
  explicit FilmSpec(const RenderRequest& request);

  bool is_png_frames() const { return format.container == Container::kPngFrames; }
  // Tells whether a finished video was made from the very same text, files and options.
  Digest source_digest() const;
  std::vector<Range> segment_ranges() const;

  Scene scene;  // As the variant changes it.
  std::filesystem::path output;
  VideoFormat format;
  int64_t film_frames;  // In the whole scene.
  Range frames;         // Those that were asked for.
  RenderOptions options;
  bool streamed;  // The output is a pipe: frames go straight to it, and nothing can be resumed.
  Arithmetic arithmetic;
  Digest music{};
};

// Throws an InputError, with the reason, unless this machine has the film's encoder.
void check_encoder(const FilmSpec& spec);
// The device that iterates for a scene, or null for the processor. It tells the watcher which it is.
std::shared_ptr<Device> device_for(const Scene& scene, const DeviceChoice& choice, const Watcher& watcher);

// The unit of resuming and of sharing out: some seconds of video, or one PNG.
struct Segment {
  Range frames;
  Digest fingerprint;      // Of all that decides its bytes, and never of plunge's release.
  bool slow_zoom = false;  // As its VideoFormat has it.
};
using Segments = std::vector<Segment>;

int64_t frame_count(const Segments& segments);
// Frames in a segment of video. Segments start at its multiples.
int64_t segment_length(FrameRate fps);
// `frames` cut at the multiples of `length`.
std::vector<Range> cut_at_multiples(Range frames, int64_t length);
// The same, but a short piece at either end is joined to its neighbour. An encoder gives a key frame its bits by how
// many frames will lean on it, so a segment of a few frames would look worse than the rest.
std::vector<Range> cut_into_segments(Range frames, int64_t length);

// The format in which these frames of a film are encoded.
VideoFormat format_for(Range frames, VideoFormat format, const Timeline& timeline);

// A film with every frame planned.
struct Film {
  Film(FilmSpec planned, const Survey& survey, const Task& task);

  // Of all its frames, with the sound that has this digest.
  Digest digest(const Digest& sound) const;

  FilmSpec spec;
  Plan plan;
  Overlay overlay;
  Segments segments;
};

}  // namespace plunge
