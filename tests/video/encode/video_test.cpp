#include <fmt/format.h>
#include <gtest/gtest.h>

#include <numbers>

extern "C" {
#include <libavutil/opt.h>
}

#include "core/base/bytes.h"
#include "support/scratch_folder.h"
#include "support/size_limit.h"
#include "video/encode/codecs.h"
#include "video/encode/hardware.h"
#include "video/encode/join.h"
#include "video/encode/libav_log.h"
#include "video/encode/music.h"
#include "video/encode/music_reader.h"
#include "video/encode/pictures.h"
#include "video/encode/player.h"
#include "video/encode/segment_file.h"
#include "video/encode/video_encoder.h"

// x265 3.5 loses a copy of its settings with each encoder that it closes.
extern "C" const char* __lsan_default_suppressions() { return "leak:libx265"; }

namespace plunge {
namespace {

namespace fs = std::filesystem;

constexpr Size kSize{96, 64};
constexpr FrameRate kFps{30000, 1001};

// Smooth, and clearly different in each frame.
Srgb colour_at(int x, int y, int64_t frame) {
  return {0.8 - 0.003 * x, 0.15 + 0.004 * y, 0.5 + 0.35 * std::sin(0.9 * static_cast<double>(frame))};
}

double rms_error(const std::vector<uint8_t>& rgb, int64_t frame) {
  double sum = 0;
  for (int i = 0; i < kSize.area(); i += 7) {
    const Srgb wanted = colour_at(i % kSize.width, i / kSize.width, frame);
    sum += std::pow(rgb[3 * i] - 255 * wanted.r, 2) + std::pow(rgb[3 * i + 1] - 255 * wanted.g, 2) +
           std::pow(rgb[3 * i + 2] - 255 * wanted.b, 2);
  }
  return std::sqrt(sum * 7 / 3 / static_cast<double>(kSize.area()));
}

class Video : public testing::Test {
 protected:
  Video() { capture_libav_log(); }

  void choose(const std::string& name, std::optional<Codec> codec = {}, FrameRate fps = kFps) {
    output_ = folder_ / name;
    format_ = video_format(output_, {.size = kSize, .fps = fps, .codec = codec, .crf = 8, .preset = "veryfast"});
  }
  fs::path encode(Range frames) {
    fs::path path = folder_ / fmt::format("{}-{}.segment", frames.first, frames.end);
    SegmentEncoder encoder(path, format_, frames, digest_of(frames.first));
    PixelBuffer buffer;
    for (int64_t i = frames.first; i < frames.end; ++i) {
      convert(painted(kSize, [&](int x, int y) { return colour_at(x, y, i); }), format_.layout(), buffer);
      encoder.add(buffer);
    }
    encoder.finish({});
    return path;
  }
  Played join(const std::vector<fs::path>& segments, const VideoExtras& extras = {}) {
    join_segments(segments, output_, format_, extras, {});
    return Played(output_);
  }
  // Two seconds of mono WAV at 22050 Hz: silence, and then a tone at half of full level.
  fs::path write_tone() {
    ByteWriter wav;
    wav.put_all(std::span(std::string_view("RIFF\xff\xff\xff\xffWAVEfmt ")));
    wav.put(std::array<uint32_t, 7>{16, 0x10001, 22050, 44100, 0x100002, 0x61746164, 88200});
    for (int i = 0; i < 44100; ++i)
      wav.put(static_cast<int16_t>(i < 22050 ? 0 : 16384 * std::sin(2 * std::numbers::pi * 1000 * i / 22050)));
    write_file(folder_ / "a:tone.wav", wav.bytes());
    return folder_ / "a:tone.wav";
  }
  std::vector<StereoSample> sound() const {
    std::vector<StereoSample> samples(3 * kSampleRate);
    samples.resize(MusicReader(output_).read(samples));
    return samples;
  }

  ScratchFolder folder_;
  fs::path output_;
  VideoFormat format_;
};

// The peak of the five milliseconds from `time` on.
float level_at(const std::vector<StereoSample>& sound, double time) {
  float peak = 0;
  for (int i = 0; i < kSampleRate / 200; ++i) peak = std::max(peak, sound.at(std::lround(time * kSampleRate) + i)[1]);
  return peak;
}

struct Kind {
  std::string extension;
  std::optional<Codec> codec;
  std::string decoder;
  int bits;
};
void PrintTo(const Kind& kind, std::ostream* out) { *out << kind.decoder << kind.extension; }

class EveryKind : public Video, public testing::WithParamInterface<Kind> {
 protected:
  void SetUp() override { choose("take 1: é" + GetParam().extension, GetParam().codec); }
};

TEST_P(EveryKind, DecodesWithEveryFrameOnTimeAndInColour) {
  // Since SVT-AV1 2, its faster presets miss a change of colour that leaves the luma nearly as it was.
  if (format_.codec == Codec::kAv1) format_.preset = "slow";
  const std::vector<fs::path> segments = {encode({0, 1}), encode({1, 11}), encode({11, 13})};
  const std::array<size_t, 3> lengths = {1, 11, 13};
  const double tolerance = format_.container == Container::kGif ? 0.0051 : 0.0011;
  for (int count = 1; count <= 3; ++count) {
    const Played played = join({segments.begin(), segments.begin() + count});
    ASSERT_EQ(played.frames.size(), lengths[count - 1]);
    EXPECT_EQ(avcodec_get_name(played.video().codec_id), GetParam().decoder);
    EXPECT_NEAR(played.end, static_cast<double>(played.frames.size()) / kFps.per_second(), tolerance);
    for (int i = 0; i < std::ssize(played.frames); ++i) {
      EXPECT_NEAR(played.times[i], i / kFps.per_second(), tolerance);
      EXPECT_LT(rms_error(played.frames[i], i), 3) << "frame " << i;
    }
    const AVPixFmtDescriptor* layout = av_pix_fmt_desc_get(static_cast<AVPixelFormat>(played.video().format));
    EXPECT_EQ(layout->comp[0].depth, GetParam().bits);
  }
  const std::string bytes = read_file(segments[1], 1 << 24);
  EXPECT_TRUE(read_file(encode({1, 11}), 1 << 24) == bytes) << "encoding does not repeat";
}

TEST_P(EveryKind, CarriesMusicAndAFingerprintThatCuttingVoids) {
  const Music music{write_tone(), 0.8, 0, 0.2};
  const std::string scene = "# für\n" + std::string(70'000, '#');
  const Played played = join({encode({0, 12}), encode({12, 24})}, {scene, "0123abc", music});
  EXPECT_NEAR(played.times.at(0), 0, 1e-9);
  if (format_.holds_sound()) {
    const std::vector<StereoSample> heard = sound();
    EXPECT_NEAR(static_cast<double>(heard.size()) / kSampleRate, 24 / kFps.per_second(), 0.022);  // One AAC block.
    EXPECT_LT(level_at(heard, 0.19), 0.03);
    EXPECT_NEAR(level_at(heard, 0.202), 0.5, 0.03);
    EXPECT_NEAR(level_at(heard, 0.7), 0.25, 0.03);
    EXPECT_LT(level_at(heard, 0.79), 0.01);
    EXPECT_EQ(av_dict_get(played.input->metadata, "comment", nullptr, 0)->value, scene);
  }
  EXPECT_EQ(read_fingerprint(output_), format_.holds_metadata() ? std::optional("0123abc") : std::nullopt);
  fs::resize_file(output_, fs::file_size(output_) - 4000);
  EXPECT_EQ(read_fingerprint(output_), std::nullopt);
}

TEST_P(EveryKind, LeavesNothingWhenAbandonedOrOutOfSpace) {
  const fs::path segment = encode({0, 3});
  EXPECT_EQ(inspect_segment(segment).value_or(SegmentInfo()).stream,
            stream_digest(format_));  // An encoder left unused.
  PixelBuffer buffer;
  convert(flat(kSize, {}), format_.layout(), buffer);
  {
    SegmentEncoder abandoned(folder_ / "abandoned", format_, {0, 9}, {});
    for (int i = 0; i < 3; ++i) abandoned.add(buffer);
  }
  join({segment});
  const std::string earlier = read_file(output_, 1 << 24);
  for (const size_t room : {earlier.size() / 2, earlier.size() - 1}) {
    const FileSizeLimit limit(room);
    EXPECT_THROW(join_segments({segment}, output_, format_, {}, {}), std::runtime_error);
  }
  EXPECT_TRUE(read_file(output_, 1 << 24) == earlier);
  EXPECT_EQ(folder_.names().size(), 2);
}

INSTANTIATE_TEST_SUITE_P(Codecs, EveryKind,
                         testing::Values(Kind{".MP4", {}, "h264", 8}, Kind{".mkv", {}, "h264", 8},
                                         Kind{".mp4", Codec::kH265, "hevc", 10}, Kind{".mp4", Codec::kAv1, "av1", 10},
                                         Kind{".webm", Codec::kAv1, "av1", 10}, Kind{".webm", {}, "vp9", 8},
                                         Kind{".mp4", Codec::kVp9, "vp9", 8}, Kind{".mov", {}, "prores", 10},
                                         Kind{".mov", Codec::kH264, "h264", 8},
                                         Kind{".mkv", Codec::kProRes, "prores", 10},
                                         Kind{".mkv", Codec::kFfv1, "ffv1", 10}, Kind{".gif", Codec::kH265, "gif", 8},
                                         Kind{".y4m", {}, "rawvideo", 8}));

TEST_F(Video, Mp4IsTaggedStartsFastAndHasOneKeyFrameASegment) {
  choose("a.mp4");
  const fs::path first = encode({0, 20});
  format_.crf = 12;  // A stitchable stream's parameters do not depend on it.
  const Played played = join({first, encode({20, 40})});
  EXPECT_EQ(played.key_frames, 2);
  EXPECT_EQ(played.video().color_space, AVCOL_SPC_BT709);
  EXPECT_EQ(played.video().color_primaries, AVCOL_PRI_BT709);
  EXPECT_EQ(played.video().color_range, AVCOL_RANGE_MPEG);
  const std::string bytes = read_file(output_, 1 << 24);
  EXPECT_LT(bytes.find("moov"), bytes.find("mdat"));
}

TEST_F(Video, PartOfAFilmHasItsOwnFramesAndSound) {
  choose("a.mkv");
  const Played played =
      join({encode({3, 9}), encode({33, 39})}, {.music = Music{write_tone(), 0, 0, 1}, .film_frames = 99});
  ASSERT_EQ(played.frames.size(), 12);
  EXPECT_LT(rms_error(played.frames[6], 33), 3);
  EXPECT_EQ(level_at(sound(), 0.19), 0);
  EXPECT_NEAR(level_at(sound(), 0.39), 0.5, 0.01);
}

TEST_F(Video, WebmSoundStartsWithThePicture) {
  choose("a.webm");
  join({encode({0, 6})}, {.music = Music{write_tone(), 0.9, 0, 0}});
  libav::Input input;
  ASSERT_GE(libav::open_input(output_, input), 0);
  const libav::Packet packet = libav::new_packet();
  while (av_read_frame(input.get(), packet.get()) >= 0 && packet->stream_index == 0) av_packet_unref(packet.get());
  EXPECT_EQ(packet->pts, 0);
  EXPECT_EQ(input->streams[1]->codecpar->initial_padding, 0);
  const std::vector<StereoSample> heard = sound();
  const auto onset = std::ranges::find_if(heard, [](const StereoSample& sample) { return sample[0] > 0.2; });
  EXPECT_NEAR(static_cast<double>(onset - heard.begin()) / kSampleRate, 0.1, 0.0005);
}

TEST_F(Video, AFastGifDropsFramesToKeepTime) {
  choose("a.gif", {}, {60, 1});
  const Played played = join({encode({0, 7}), encode({7, 30})});
  ASSERT_EQ(played.frames.size(), 25);
  EXPECT_NEAR(played.end, 0.5, 1e-9);
  EXPECT_LT(rms_error(played.frames[20], 24), 3);
}

TEST_F(Video, SegmentsOfAnotherEncoderAreToldApartAndNeverJoined) {
  choose("a.mp4");
  const fs::path first = encode({0, 2});
  format_.preset = "ultrafast";
  EXPECT_NE(inspect_segment(first).value_or(SegmentInfo()).stream, stream_digest(format_));
  EXPECT_THROW(join({first, encode({2, 4})}), std::runtime_error);
}

TEST_F(Video, DamageAnywhereInASegmentIsFound) {
  choose("a.mp4");
  const fs::path path = encode({5, 8});
  const SegmentInfo info = inspect_segment(path).value_or(SegmentInfo());
  EXPECT_EQ(info.frames, (Range{5, 8}));
  EXPECT_EQ(info.fingerprint, digest_of(5));
  const std::string whole = read_file(path, 1 << 24);
  for (size_t i = 0; i < whole.size(); i += i < 200 ? 1 : 13) {
    std::string flipped = whole;
    flipped[i] ^= 2;
    for (const std::string& damaged : {flipped, whole.substr(0, i), whole + "x"}) {
      std::ofstream(path, std::ios::binary) << damaged;
      ASSERT_FALSE(inspect_segment(path)) << i;
    }
  }
  EXPECT_THROW(join({path}), DamagedSegment);
  EXPECT_FALSE(fs::exists(output_));
}

TEST_F(Video, ANewerSegmentIsRefusedNotTakenForDamage) {
  ByteWriter header, file;
  header.put(SegmentInfo().version + 1);
  file.put_all(std::span(std::string_view("PLUNGSEG")));
  file.put_text(header.bytes());
  file.put(Digest::of(header.bytes()));
  write_file(folder_ / "newer", file.bytes());
  EXPECT_THROW(inspect_segment(folder_ / "newer"), std::runtime_error);
}

TEST_F(Video, MusicThatCannotPlayIsRefusedBeforehand) {
  const fs::path tone = write_tone();
  EXPECT_NE(soundtrack_digest({tone, 0.5}), soundtrack_digest({tone, 0.6}));
  EXPECT_THROW(check_music({tone, 2.1}), InputError);
  choose("silent.mp4");
  join({encode({0, 1})});
  write_file(folder_ / "notes.mp3", "not music");
  for (const fs::path& bad : {output_, folder_ / "notes.mp3", folder_ / "absent.ogg", folder_.path()})
    EXPECT_THROW(check_music({bad}), InputError) << bad;
}

TEST_F(Video, Ffv1OpensAtEverySize) {
  for (const Size size : {Size{16, 16}, {3840, 2160}, {5120, 3200}, {7680, 4320}, {16384, 1024}})
    EXPECT_NO_THROW(stream_digest(video_format("a.mkv", {.size = size, .codec = Codec::kFfv1}))) << size.width;
}

TEST_F(Video, AnEncoderThatDoesNotOpenGivesItsOwnReason) {
  choose("a.mkv", Codec::kFfv1);
  EncoderTraits broken = encoder_of(format_);
  broken.fitted_options = [](double, Size) -> std::string { return "slices=7"; };
  try {
    const VideoEncoder encoder(format_, broken);
    ADD_FAILURE();
  } catch (const std::runtime_error& error) {
    EXPECT_NE(std::string(error.what()).find("number 7 of slices"), std::string::npos) << error.what();
  }
}

// It holds with no hardware, for all the encoders that this libavcodec was built with.
TEST_F(Video, EveryEncoderKnowsItsOptionsAndTheirValues) {
  for (const EncoderTraits& traits : all_encoders()) {
    if (avcodec_find_encoder_by_name(std::string(traits.name).c_str()) == nullptr) continue;
    const CodecTraits& codec = traits_of(traits.codec);
    std::vector<std::string_view> presets(kX264Presets.begin(), kX264Presets.end());
    presets.push_back(kAutoPreset);
    for (const std::string_view preset : presets) {
      for (const double crf : {codec.least_crf, codec.most_crf}) {
        const VideoFormat format =
            video_format("a" + std::string(codec.extension),
                         {.codec = traits.codec, .crf = crf, .preset = std::string(preset), .encoder = traits.kind});
        const libav::CodecContext context = libav::new_encoder(traits.name);
        libav::Options options(encoder_options(traits, format));
        ASSERT_GE(av_opt_set_dict2(context.get(), options.get(), AV_OPT_SEARCH_CHILDREN), 0) << traits.name;
        ASSERT_NO_THROW(options.check_used()) << traits.name;
      }
    }
  }
}

// x264 stands in for a driver: it takes NV12, and here gives its parameters only with the first frame.
TEST_F(Video, HardwareFramesAndLateParametersMakeAVideo) {
  choose("a.mp4");
  EncoderTraits driver = encoder_of(format_);
  driver.kind = format_.encoder = Encoder::kNvenc;
  driver.options = "flags=-global_header";
  std::vector<fs::path> segments;
  for (const Range frames : {Range{0, 7}, Range{7, 12}}) {
    VideoEncoder encoder(format_, driver);
    ASSERT_EQ(encoder.extradata(), "");
    PixelBuffer buffer;
    for (int64_t i = frames.first; i < frames.end; ++i) {
      convert(painted(kSize, [&](int x, int y) { return colour_at(x, y, i); }), format_.layout(), buffer);
      encoder.send(buffer);  // Too few for any to be ready.
    }
    encoder.send_end();
    std::optional<CodedFrame> frame = encoder.take();
    SegmentWriter writer(segments.emplace_back(folder_ / std::to_string(frames.first)),
                         {{}, frames, stream_digest(format_, encoder.extradata())}, encoder.extradata());
    for (; frame; frame = encoder.take()) writer.add(*frame);
    writer.commit();
  }
  const Played played = join(segments);
  ASSERT_EQ(played.frames.size(), 12);
  for (int i = 0; i < 12; ++i) {
    EXPECT_NEAR(played.times[i], i / kFps.per_second(), 1e-3);
    EXPECT_LT(rms_error(played.frames[i], i), 3) << "frame " << i;
  }
}

TEST(Hardware, TakesTenBitsAsP010) {
  PixelBuffer buffer;
  convert(painted(kSize, [](int x, int y) { return colour_at(x, y, 1); }), PixelLayout::kYuv420Deep, buffer);
  const libav::Frame frame = libav::new_frame();
  frame->format = AV_PIX_FMT_P010;
  frame->width = kSize.width;
  frame->height = kSize.height;
  frame->colorspace = AVCOL_SPC_BT709;
  ASSERT_GE(av_frame_get_buffer(frame.get(), 0), 0);
  libav::copy_semiplanar(buffer, *frame);
  EXPECT_LT(rms_error(rgb_of(*frame), 1), 1.5);
}

TEST(VideoFormat, TellsEncodersApartAndKeepsTheFingerprintsOfNamedPresets) {
  const auto digest = [](const VideoSettings& video) { return digest_of(video_format("a.mp4", video)); };
  EXPECT_EQ(digest({.preset = "medium"}),
            digest_of(std::string_view("h264"), 1920, 1080, 60, 1, 18.0, std::string("medium")));
  EXPECT_EQ(digest({}), digest({.preset = "auto"}));
  EXPECT_NE(digest({}), digest({.preset = "medium"}));
  EXPECT_NE(digest({.preset = "slow"}), digest({.preset = "slow", .encoder = Encoder::kNvenc}));
  EXPECT_NE(digest({.encoder = Encoder::kVaapi}), digest({.encoder = Encoder::kVideoToolbox}));
}

TEST(VideoFormat, RefusesWhatCannotBeWrittenAndSaysWhy) {
  const auto refusal = [](const char* name, const VideoSettings& video) -> std::string {
    try {
      video_format(name, video);
    } catch (const InputError& error) {
      return error.what();
    }
    return "";
  };
  EXPECT_NE(refusal("a.mp5", {}).find(".mp5 is not"), std::string::npos);
  EXPECT_NE(refusal("a.mp4", {.size = {321, 181}}).find("even width and height; try 322x182"), std::string::npos);
  EXPECT_NE(refusal("a.mp4", {.codec = Codec::kProRes}).find(".mov, .mkv"), std::string::npos);
  EXPECT_NE(refusal("a.webm", {.size = {62, 64}, .codec = Codec::kAv1}).find("64x64"), std::string::npos);
  EXPECT_NE(refusal("a.mp4", {.size = {16386, 2}}).find("at most"), std::string::npos);
  EXPECT_NE(refusal("a.mp4", {.crf = 52}).find("crf"), std::string::npos);
  EXPECT_NE(refusal("a.mp4", {.fps = {241, 1}, .codec = Codec::kAv1}).find("at most 240"), std::string::npos);
  EXPECT_NE(refusal("a.mp4", {.size = {7680, 4320}, .codec = Codec::kAv1, .preset = "slow"}).find("medium"),
            std::string::npos);
  EXPECT_EQ(refusal("a.mp4", {.size = {7680, 4320}, .fps = {240, 1}, .codec = Codec::kAv1}), "");
  EXPECT_NE(refusal("a.webm", {.encoder = Encoder::kNvenc}).find("h264, h265, av1"), std::string::npos);
  EXPECT_EQ(refusal("a.gif", {.encoder = Encoder::kNvenc}) + refusal("-", {.encoder = Encoder::kQsv}), "");
  EXPECT_EQ(refusal("%d.png", {.size = {321, 181}}) + refusal("a.gif", {.size = {321, 181}}) + refusal("-", {}), "");
}

}  // namespace
}  // namespace plunge
