#include "video/encode/music.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/base/error.h"
#include "core/base/files.h"
#include "video/encode/music_reader.h"

namespace plunge {

void check_music(const Music& music) try {
  MusicReader reader(music.file);
  reader.skip_to(std::llround(music.start * kSampleRate));
  std::array<StereoSample, 1> first{};
  if (reader.read(first) == 0) {
    throw InputError(fmt::format("{}: the music has no sound from its start at {} s on; it is {:.1f} s long",
                                 music.file.string(), music.start, reader.seconds_decoded()));
  }
} catch (const InputError& error) {
  throw InputError(music.place + error.what());
}

Digest soundtrack_digest(const Music& music) {
  check_music(music);
  return digest_of(digest_of_file(music.file), music.start, music.fade_in, music.fade_out);
}

bool is_playlist(const std::filesystem::path& file) {
  constexpr std::array<std::string_view, 4> kPlaylists{"concat", "dash", "hls", "imf"};
  const std::string url = libav::url_of(file);
  AVIOContext* opened = nullptr;
  if (avio_open(&opened, url.c_str(), AVIO_FLAG_READ) < 0) return false;
  const std::unique_ptr<AVIOContext, libav::FreeWith<avio_closep>> bytes(opened);
  const AVInputFormat* format = nullptr;
  return av_probe_input_buffer2(bytes.get(), &format, url.c_str(), nullptr, 0, 0) >= 0 &&
         std::ranges::count(kPlaylists, format->name) > 0;
}

}  // namespace plunge
