// libavformat's GIF muxer takes one encoder's stream, and has no place for text. The container is only a few bytes.

#include <fmt/format.h>

#include <cmath>

#include "core/base/bytes.h"
#include "video/encode/muxer.h"

namespace plunge {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view kGifSignature = "GIF89a", kNoGlobalPalette = "\x70\0\0"sv, kTrailer = ";";
constexpr size_t kHeaderBytes = 13;
constexpr std::string_view kLoopForever = "\x21\xff\x0bNETSCAPE2.0\x03\x01\0\0\0"sv;
constexpr std::string_view kFrameControl = "\x21\xf9\x04", kComment = "\x21\xfe";
constexpr size_t kDelayOffset = 4, kLargestBlock = 255;
constexpr std::string_view kFingerprintMark = "plunge:fingerprint=";
constexpr int64_t kShortestDelay = 2;  // In hundredths of a second. Browsers show a shorter frame for a tenth.

std::string comment(std::string_view text) {
  std::string bytes(kComment);
  for (size_t at = 0; at < text.size(); at += kLargestBlock) {
    const std::string_view block = text.substr(at, kLargestBlock);
    bytes.append(1, static_cast<char>(block.size())).append(block);
  }
  return bytes + '\0';
}

// Each frame starts at the hundredth of a second nearest to its time, so rounding never adds up. Above 50 frames a
// second, it shows the frame nearest to each fiftieth.
class GifMuxer : public Muxer {
 public:
  GifMuxer(AtomicFile& file, const Movie& movie)
      : file_(file), movie_(movie), tick_(movie.format.fps.per_second() > 100.0 / kShortestDelay ? kShortestDelay : 1) {
    ByteWriter size;
    size.put(static_cast<uint16_t>(movie.format.size.width));
    size.put(static_cast<uint16_t>(movie.format.size.height));
    file_.write(fmt::format("{}{}{}{}", kGifSignature, size.bytes(), kNoGlobalPalette, kLoopForever));
  }

  void add(const CodedFrame& frame, int64_t /*heard*/) override {
    const int64_t delay = std::max(start_of(frame.index + 1), kShortestDelay) - shown_until_;
    if (delay < kShortestDelay) return;
    shown_until_ += delay;
    // Each segment's first frame comes with a file's header.
    std::string bytes(frame.bytes.substr(frame.bytes.starts_with(kGifSignature) ? kHeaderBytes : 0));
    if (!bytes.starts_with(kFrameControl)) throw std::runtime_error("the GIF encoder gave a frame without its delay");
    ByteWriter field;
    field.put(static_cast<uint16_t>(std::min<int64_t>(delay, UINT16_MAX)));
    file_.write(bytes.replace(kDelayOffset, field.bytes().size(), field.bytes()));
  }

  void finish() override {
    if (!movie_.extras.scene.empty()) file_.write(comment(movie_.extras.scene));
    if (!movie_.extras.fingerprint.empty())
      file_.write(comment(std::string(kFingerprintMark) + movie_.extras.fingerprint));
    file_.write(kTrailer);
  }

 private:
  int64_t start_of(int64_t frame) const {
    const double hundredths = static_cast<double>(frame) * 100 / movie_.format.fps.per_second();
    return std::llround(hundredths / static_cast<double>(tick_)) * tick_;
  }

  AtomicFile& file_;
  const Movie& movie_;
  int64_t tick_, shown_until_ = 0;
};

}  // namespace

std::unique_ptr<Muxer> new_gif_muxer(AtomicFile& file, const Movie& movie) {
  return std::make_unique<GifMuxer>(file, movie);
}

// The fingerprint is the file's last block, so a file that has it is not cut short.
std::optional<std::string> read_gif_fingerprint(const std::filesystem::path& video) {
  std::ifstream in(video, std::ios::binary | std::ios::ate);
  const std::streamoff length = std::clamp<std::streamoff>(in.tellg(), 0, 2 * kLargestBlock);
  std::string tail(length, '\0');
  in.seekg(-length, std::ios::end).read(tail.data(), length);
  const size_t mark = tail.rfind(kFingerprintMark), end = tail.rfind('\0');
  if (mark == std::string::npos || end == std::string::npos || end < mark) return std::nullopt;
  const std::string text = tail.substr(mark, end - mark);
  if (!tail.ends_with(comment(text).append(kTrailer))) return std::nullopt;
  return text.substr(kFingerprintMark.size());
}

}  // namespace plunge
