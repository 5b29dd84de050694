#pragma once

#include <memory>

#include "video/film/film.h"
#include "video/resume/work_folder.h"

namespace plunge {

// A frame on its way from a lane's drawing thread to its writing thread. Its buffers are used again.
struct QueuedFrame {
  const Segment* segment = nullptr;
  int64_t frame = 0;
  PixelBuffer buffer{};
  std::string file{};
};

// Where finished frames go: segments in the work folder, numbered PNGs, or a pipe.
class FrameSink {
 public:
  // Takes one lane's frames in order, and commits each segment with its last frame.
  using Writer = std::function<void(const QueuedFrame&, const Task&)>;
  enum class State { kAbsent, kUnusable, kDoneByOlderRelease, kDone };

  virtual ~FrameSink() = default;

  // Reads the segment through, and tests its checksum.
  virtual State state_of(const Segment& segment) const = 0;
  // On the threads of the caller's arena.
  virtual void pack(const Picture& picture, QueuedFrame& queued) const = 0;
  virtual Writer writer() = 0;
};

// With `stream` given, a segment from an encoder whose stream differs is unusable.
std::unique_ptr<FrameSink> make_sink(const FilmSpec& spec, const WorkFolder& work, std::optional<Digest> stream = {});

// Segments sorted by what a sink holds.
struct Inventory {
  Segments done, missing;
  int64_t unusable = 0;        // Among the missing.
  int64_t unsound_frames = 0;  // Likewise: an earlier release drew them, and may have drawn them wrongly.
};
Inventory take_inventory(const FrameSink& sink, const Plan& plan, const Segments& segments, Samplers& samplers,
                         const Task& task);

}  // namespace plunge
