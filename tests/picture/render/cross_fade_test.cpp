#include <gtest/gtest.h>

#include "picture/render/test_film.h"

// NOLINTBEGIN(performance-inefficient-string-concatenation): scenes read best that way.
namespace plunge {
namespace {

// From red to blue, where every point escapes.
TestFilm red_then_blue(const std::string& head, const std::string& keyframes) {
  return TestFilm(head +
                  "\npalette: ['#ff0000']\nkeyframes: [{center: [2, 2], radius: 0.5, dwell: 20, palette_size: 9}, " +
                  "{palette: ['#0000ff'], " + keyframes + "]");
}

TEST(CrossFade, ACutFallsOnItsFrame) {
  for (const std::string head : {"", "render: {shutter: 360}\n"}) {
    for (const auto& [time, frame] : {std::pair{"1", 30}, {"1:01.1", 1833}, {"0.51", 16}}) {
      for (const std::string rest : {"}", ", radius: 0.01}", "}, {time: 99, radius: 0.4}"}) {
        TestFilm film =
            red_then_blue(head + "video: {size: 16x10, fps: 30}", std::string("crossfade: 0, time: ") + time + rest);
        if (frame >= film.plan.frame_count() || (frame == 16 && !head.empty())) continue;
        EXPECT_NEAR(film.frame(frame - 1).row(5)[8].b, 0, 1e-3) << head << time << rest;
        EXPECT_NEAR(film.frame(frame).row(5)[8].b, 1, 1e-3) << head << time << rest;
      }
    }
  }
}

TEST(CrossFade, ALookDoesNotShowBeforeItsFade) {
  TestFilm film = red_then_blue("video: {size: 16x10, fps: 30}", "time: 10, crossfade: 2}");
  for (int index = 220; index <= 300; ++index)
    EXPECT_NEAR(film.frame(index).row(5)[8].b, std::max(0, index - 240) / 60.0, 2e-3) << index;
}

TEST(CrossFade, AStillPictureDoesNotJumpAboutABriefFade) {
  for (const std::string crossfade : {"0", "0.2", "0.5"}) {
    const std::vector<Picture> frames =
        TestFilm(
            "video: {size: 48x28, fps: 10}\npalette: [black, white]\nkeyframes: [{center: [-0.745, 0.113], radius: "
            "0.02, "
            "dwell: 300, palette_size: 40}, {time: 1, palette: ['#000001', white], crossfade: " +
            crossfade + "}, {time: 1.5}]")
            .frames();
    for (const Picture& frame : frames) EXPECT_LT(difference(frame, frames[0]), 1e-5) << crossfade;
  }
}

TEST(CrossFade, APulseShowsOnItsOwnFrameAlone) {
  const auto film = [](const std::string& drive) {
    return TestFilm("video: {size: 48x28, fps: 16}\nlighting: true\nlayers: [{name: a, cycles: 3, opacity: 0.5}]\n" +
                    drive +
                    "\nkeyframes: [{center: [-0.745, 0.113], radius: 0.02, dwell: 300, palette_size: 40}, {time: 2}]");
  };
  const Picture calm = film("").frame(0);
  for (const std::string pulse :
       {"palette_offset: 0.3", "palette_offset: 0.001", "layers.a.opacity: 0.05", "lighting.angle: 8", "rotation: 5",
        "dwell: 1 - 0.7", "palette_size: 1 + 0.5", "power: 1"}) {
    for (const int at : {0, 13, 16}) {  // The first is the instant of a plate.
      TestFilm pulsed = film("drive:\n  " + pulse + " * (round(16*t) == " + std::to_string(at) + ")");
      const double size = difference(pulsed.frame(at), calm);
      EXPECT_GT(size, 1e-4) << pulse << " at " << at;
      // Beside these two, frames are the same picture from other samples.
      const double share = pulse.starts_with("rotation") || pulse.starts_with("power") ? 0.4 : 0.01;
      for (const int index : {at - 2, at - 1, at + 1, at + 2}) {
        if (index < 0) continue;
        EXPECT_LT(difference(pulsed.frame(index), calm), share * size) << pulse << " at " << at << ", frame " << index;
      }
    }
  }
}

}  // namespace
}  // namespace plunge
// NOLINTEND(performance-inefficient-string-concatenation)
