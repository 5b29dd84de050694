#include "video/encode/join.h"

#include <fmt/format.h>

#include "video/encode/muxer.h"
#include "video/encode/y4m.h"

namespace plunge {
namespace {

class Y4mMuxer : public Muxer {
 public:
  Y4mMuxer(AtomicFile& file, const VideoFormat& format) : file_(file) { file_.write(y4m_header(format)); }
  void add(const CodedFrame& frame, int64_t /*heard*/) override {
    file_.write(kY4mFrameMark);
    file_.write(frame.bytes);
  }
  void finish() override {}

 private:
  AtomicFile& file_;
};

std::unique_ptr<Muxer> new_muxer(AtomicFile& file, const Movie& movie) {
  if (movie.format.container == Container::kY4m) return std::make_unique<Y4mMuxer>(file, movie.format);
  return movie.format.container == Container::kGif ? new_gif_muxer(file, movie) : new_libav_muxer(file, movie);
}

// Joining streams with other parameters would succeed, and decode to wrong pictures.
SegmentReader open_matching(const std::filesystem::path& segment, const Movie& movie) {
  SegmentReader reader(segment);
  if (reader.info().stream != stream_digest(movie.format, movie.extradata)) {
    throw std::runtime_error(
        fmt::format("{}: this segment was made by another encoder, or with other settings; render again to redo it",
                    segment.string()));
  }
  return reader;
}

}  // namespace

void join_segments(const std::vector<std::filesystem::path>& segments, const std::filesystem::path& output,
                   const VideoFormat& format, const VideoExtras& extras, const Task& task) {
  if (segments.empty()) throw std::logic_error("there are no segments to join");
  Movie movie{output, format, extras, SegmentReader(segments.front()).extradata()};
  for (const std::filesystem::path& segment : segments) {
    const Range frames = open_matching(segment, movie).info().frames;
    movie.frames += frames.size();
    movie.extras.film_frames = std::max(movie.extras.film_frames, frames.end);
  }

  remove_abandoned_files(output.parent_path());
  AtomicFile file(output);
  const std::unique_ptr<Muxer> muxer = new_muxer(file, movie);
  int64_t written = 0;
  for (const std::filesystem::path& segment : segments) {
    SegmentReader reader = open_matching(segment, movie);
    const int64_t start = written;
    while (const std::optional<CodedFrame> frame = reader.next()) {
      task.check();
      muxer->add({start + frame->index, frame->key, frame->bytes}, reader.info().frames.first + written - start);
      task.report("joining", static_cast<double>(++written) / static_cast<double>(movie.frames));
    }
  }
  muxer->finish();
  file.commit();
}

}  // namespace plunge
