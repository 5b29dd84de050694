#include "video/pipeline/frame_sink.h"

#include <fcntl.h>
#include <unistd.h>

#include "picture/render/older_pictures.h"
#include "video/encode/frame_pattern.h"
#include "video/encode/png.h"
#include "video/encode/segment.h"
#include "video/encode/y4m.h"

namespace plunge {
namespace {

constexpr const char* kFingerprintKeyword = "plunge:fingerprint";
constexpr const char* kVersionKeyword = "plunge:frame";  // Absent from version 1, as a segment has it.

FrameSink::State state_of_unfit(const std::filesystem::path& file) {
  return access(file.c_str(), F_OK) == 0 ? FrameSink::State::kUnusable : FrameSink::State::kAbsent;
}

class SegmentSink final : public FrameSink {
 public:
  SegmentSink(VideoFormat format, const WorkFolder& work, std::optional<Digest> stream)
      : format_(std::move(format)), work_(work), stream_(stream) {}

  State state_of(const Segment& segment) const override {
    const std::filesystem::path file = work_.segment(segment.fingerprint);
    const std::optional<SegmentInfo> info = inspect_segment(file);
    const bool fits = info && info->fingerprint == segment.fingerprint && (!stream_ || info->stream == *stream_);
    if (!fits) return state_of_unfit(file);
    return info->version > 1 ? State::kDone : State::kDoneByOlderRelease;
  }
  void pack(const Picture& picture, QueuedFrame& queued) const override {
    convert(picture, format_.layout(), queued.buffer);
  }
  Writer writer() override {
    return [this, encoder = std::shared_ptr<SegmentEncoder>()](const QueuedFrame& queued, const Task& task) mutable {
      const auto& [frames, fingerprint, slow_zoom] = *queued.segment;
      if (!encoder) {
        VideoFormat format = format_;
        format.slow_zoom = slow_zoom;
        encoder = std::make_shared<SegmentEncoder>(work_.segment(fingerprint), format, frames, fingerprint);
      }
      encoder->add(queued.buffer);
      if (queued.frame + 1 < frames.end) return;
      encoder->finish(task);
      encoder.reset();
    };
  }

 private:
  VideoFormat format_;
  const WorkFolder& work_;
  std::optional<Digest> stream_;
};

// Each PNG carries its own fingerprint, so the frames themselves are the record of what is done.
class PngSink final : public FrameSink {
 public:
  explicit PngSink(const std::filesystem::path& pattern) : pattern_(pattern) {}

  State state_of(const Segment& segment) const override {
    const std::filesystem::path file = pattern_.path_of(segment.frames.first);
    if (read_png_text(file, kFingerprintKeyword) != segment.fingerprint.hex()) return state_of_unfit(file);
    return read_png_text(file, kVersionKeyword) ? State::kDone : State::kDoneByOlderRelease;
  }
  void pack(const Picture& picture, QueuedFrame& queued) const override {
    queued.file = encode_png(
        picture, {.texts = {{kFingerprintKeyword, queued.segment->fingerprint.hex()}, {kVersionKeyword, "2"}}});
  }
  Writer writer() override {
    return [this](const QueuedFrame& queued, const Task&) { write_file(pattern_.path_of(queued.frame), queued.file); };
  }

 private:
  FramePattern pattern_;
};

class PipeSink final : public FrameSink {
 public:
  explicit PipeSink(const FilmSpec& spec) : format_(spec.format), name_(spec.output) {
    if (name_ == "-") {
      if (isatty(STDOUT_FILENO) != 0) throw InputError("-o -: stdout is a terminal; pipe it into a player or a file");
      name_ = "stdout";
    } else if (!pipe_.emplace(spec.output, O_WRONLY).is_open()) {
      throw std::system_error(errno, std::generic_category(), "cannot write " + name_);
    }
  }

  State state_of(const Segment& /*segment*/) const override { return State::kAbsent; }
  void pack(const Picture& picture, QueuedFrame& queued) const override {
    convert(picture, format_.layout(), queued.buffer);
  }
  Writer writer() override {
    return [stream = Y4mStream(pipe_ ? pipe_->descriptor() : STDOUT_FILENO, name_, format_)](
               const QueuedFrame& queued, const Task&) mutable { stream.add(queued.buffer); };
  }

 private:
  VideoFormat format_;
  std::string name_;
  std::optional<OpenFile> pipe_;
};

}  // namespace

std::unique_ptr<FrameSink> make_sink(const FilmSpec& spec, const WorkFolder& work, std::optional<Digest> stream) {
  if (spec.streamed) return std::make_unique<PipeSink>(spec);
  if (spec.is_png_frames()) return std::make_unique<PngSink>(spec.output);
  return std::make_unique<SegmentSink>(spec.format, work, stream);
}

Inventory take_inventory(const FrameSink& sink, const Plan& plan, const Segments& segments, Samplers& samplers,
                         const Task& task) {
  Inventory inventory;
  double seen = 0;
  for (const Segment& segment : segments) {
    task.check();
    const FrameSink::State state = sink.state_of(segment);
    const bool is_older = state == FrameSink::State::kDoneByOlderRelease;
    const bool is_done =
        is_older ? older_frames_are_sound(plan, segment.frames, samplers, task) : state == FrameSink::State::kDone;
    (is_done ? inventory.done : inventory.missing).push_back(segment);
    if (is_older && !is_done) inventory.unsound_frames += segment.frames.size();
    if (state == FrameSink::State::kUnusable) ++inventory.unusable;
    task.report("checking earlier work", ++seen / static_cast<double>(segments.size()));
  }
  return inventory;
}

}  // namespace plunge
