#include "picture/render/renderer.h"

#include <gtest/gtest.h>
#include <tbb/global_control.h>

#include <numbers>

#include "picture/render/test_film.h"
#include "support/memory_store.h"
#include "support/sanitized.h"
#include "support/vector_targets.h"

// NOLINTBEGIN(performance-inefficient-string-concatenation): scenes read best that way.
namespace plunge {
namespace {

const std::string kSeahorse = "[-0.7436438870371587047521915061147745, 0.1318259042053119704931320563851395]";
const std::string kSmall = "video: {size: 96x54, fps: 12}\npalette: ['#000000', '#ffffff']\n";
const std::string kShallowZoom = R"(keyframes:
  - {time: 0, center: [-0.745263, -0.113042], radius: 2e-4, dwell: 3000, palette_size: 120}
  - {time: 3, radius: 2.5e-5}
)";
// In past the reach of plain doubles, then turning, panning and out again, with a moving dwell and palette size.
const std::string kTour =
    "keyframes:\n  - {time: 0, center: " + kSeahorse + R"(, radius: 8e-6, dwell: 300, palette_size: 90}
  - {time: 2, radius: 5e-7, rotation: 0, dwell: 2500}
  - {time: 3, center: [-0.7436436, 0.1318261], rotation: 50}
  - {time: 5, radius: 4e-6, dwell: 400, palette_size: 50}
)";

TEST(Renderer, ColoursEachPixelByItsCount) {
  for (const std::string flip : {"true", "false"}) {
    TestFilm film(kSmall + "render: {samples: 1, prefilter: false}\ninside: '#00ff00'\nflip: " + flip +
                  "\nkeyframes: [{time: 0, center: [-0.2, 0.7], radius: 0.5, dwell: 40, palette_size: 16, "
                  "palette_offset: 0.3, rotation: 25}]");
    const Picture picture = film.still(0);
    for (int y = 0; y < 54; ++y) {
      for (int x = 0; x < 96; ++x) {
        const std::complex<double> offset(x - 47.5, flip == "true" ? y - 26.5 : 26.5 - y);
        const std::complex<double> c =
            std::complex(-0.2, 0.7) + offset * std::polar(1.0 / 54, 25 * std::numbers::pi / 180);
        std::complex<double> z = 0;
        int n = 0;
        for (; n < 40 && std::abs(z) <= 256; ++n) z = z * z + c;
        const double phase = (n + 1 - std::log2(std::log2(std::abs(z)))) / 16 + 0.3;
        const double grey = std::abs(z) <= 256 ? 1 : 1 - std::abs(2 * (phase - std::floor(phase)) - 1);
        ASSERT_NEAR(picture.row(y)[x].g, to_linear({0, grey, 0}).g, 1e-3) << x << " " << y;
      }
    }
  }
}

TEST(Renderer, CachedFramesAreAboutAsTrueAsFourFilteredSamplesAPixel) {
  const std::string turning =
      "keyframes:\n  - {time: 0, center: [0.28443, 0.012732], radius: 1e-4, dwell: 2000, "
      "palette_size: 90, rotation: 10}\n  - {time: 3, center: [0.2847, 0.0129], radius: 8e-4, rotation: 130}";
  for (const std::string& keyframes : {kShallowZoom, turning}) {
    TestFilm truth(kSmall + "render: {samples: 64, prefilter: false}\n" + keyframes),
        four(kSmall + "render: {prefilter: false}\n" + keyframes);
    for (const std::string pixelation : {"2", "1.5", "3"}) {
      TestFilm film(kSmall + "render: {prefilter: false, pixelation: " + pixelation + "}\n" + keyframes);
      double ours = 0, theirs = 0;
      for (const int index : {12, 16, 20}) {
        const Picture wanted = truth.still(index / 12.0);
        ours += difference(film.frame(index), wanted);
        theirs += difference(four.still(index / 12.0), wanted);
      }
      EXPECT_LT(ours, theirs * 1.3) << pixelation;
    }
  }
}

TEST(Renderer, PixelsDependOnNothingButTheScene) {
  for (const std::string extra :
       {"", "lighting: {slope: 0.8, distance: 2}\n", "render: {shutter: 180, pixelation: 3, prefilter: false}\n"}) {
    SCOPED_TRACE(extra);
    const std::string text =
        (kSanitized ? "video: {size: 40x24, fps: 7}\n" : "video: {size: 64x36, fps: 9}\n") + extra + kTour;
    const std::vector<Picture> frames = TestFilm(text).frames();
    TestFilm backward(text), starved(text, {.memory = 1 << 20});
    for (size_t index = frames.size(); index-- > 0;) ASSERT_TRUE(backward.frame(index) == frames[index]) << index;
    const tbb::global_control one_thread(tbb::global_control::max_allowed_parallelism, 1);
    for (size_t index = 5; index < frames.size(); index += 13) {
      EXPECT_TRUE(TestFilm(text).frame(index) == frames[index]) << index;
      EXPECT_TRUE(starved.frame(index) == frames[index]) << index;
    }
    for_each_vector_target([&](bool fused) {
      for (const int index : {7, 30}) {
        const Picture picture = TestFilm(text).frame(index);
        EXPECT_TRUE(fused ? picture == frames[index] : difference(picture, frames[index]) < 0.02) << index;
      }
    });
  }
}

TEST(Renderer, StillsAreTheSameInAnyBands) {
  for (const std::string extra : {"", "flip: true\njulia_view: inset\n", "julia_view: beside\nlighting: true\n"}) {
    TestFilm film(kSmall + extra + kTour);
    const Picture whole = film.still(3);
    for (const Range rows : {Range{0, 7}, Range{7, 40}, Range{40, 54}}) {
      const Picture band = TestFilm(kSmall + extra + kTour).still(3, rows);
      EXPECT_TRUE(std::equal(band.row(0), band.row(rows.size()), whole.row(rows.first))) << extra << rows.first;
    }
  }
}

// Every point here escapes within the later dwell, and few within the earlier.
TEST(Renderer, StillsIterateLittleMoreThanTheyShow) {
  const auto scene = [](const char* size, const char* radius) {
    return "video: {size: " + std::string(size) + "}\nrender: {samples: 4}\nkeyframes: [{center: " + kSeahorse +
           ", radius: " + radius + ", dwell: 2000, palette_size: 90}]\n";
  };
  TestFilm small(scene("16x10", "1e-5"));
  small.counts(0);
  EXPECT_EQ(small.samplers.samples(), 16 * 10);
  const Picture part = small.still(0);
  EXPECT_LT(small.samplers.samples(), 4096);
  // A picture that is one tile larger on each side has the same samples, and cuts off none that these pixels see.
  const Picture whole = TestFilm(scene("80x74", "7.4e-5")).still(0);
  for (int y = 0; y < 10; ++y)
    for (int x = 0; x < 16; ++x) ASSERT_NEAR(part.row(y)[x].g, whole.row(y + 32)[x + 32].g, 2e-3) << x << " " << y;
}

TEST(Renderer, LeavesNoBlackDotsWhereTheDwellRises) {
  TestFilm film(R"(video: {size: 96x54, fps: 12}
palette: ['#ffffff']
keyframes:
  - {time: 0, center: [0.25001, 0], radius: 2e-8, dwell: 20, palette_size: 9}
  - {time: 2, dwell: 20}
  - {time: 2.1, dwell: 5000}
  - {time: 3, radius: 2.5e-9})");
  const std::vector<Picture> frames = film.frames();
  EXPECT_EQ(frames[20].row(27)[48].g, 0);
  for (size_t index = 26; index < frames.size(); ++index)
    EXPECT_LT(rms(film.size(), [&](int x, int y) { return frames[index].row(y)[x].g - 1; }), 1e-5) << index;
}

// The change from frame to frame that the zoom does not explain, by a Gaussian's view of both.
std::vector<double> flicker(TestFilm& film) {
  const auto blurred = [](const Picture& picture, double x, double y, double width) {
    double sum = 0, weights = 0;
    for (int j = static_cast<int>(y) - 4; j <= y + 5; ++j) {
      for (int i = static_cast<int>(x) - 4; i <= x + 5; ++i) {
        const double weight = std::exp(-((i - x) * (i - x) + (j - y) * (j - y)) / (2 * width * width));
        sum += weight * picture.row(j)[i].g, weights += weight;
      }
    }
    return sum / weights;
  };
  const std::vector<Picture> frames = film.frames();
  std::vector<double> changes;
  for (size_t i = 1; i < frames.size(); ++i) {
    const double zoom = (film.plan.frame(i).view.radius / film.plan.frame(i - 1).view.radius).to_double();
    changes.push_back(rms({28, 14}, [&](int column, int row) {
      const double x = 6 + 3 * column, y = 6 + 3 * row;
      return blurred(frames[i], x, y, 1) -
             blurred(frames[i - 1], 47.5 + (x - 47.5) * zoom, 26.5 + (y - 26.5) * zoom, zoom);
    }));
  }
  std::ranges::sort(changes);
  return changes;
}

TEST(Renderer, ZoomsWithoutPopOrShimmer) {
  const auto through = [](const std::string& center, const std::string& exponent) {
    return "keyframes:\n  - {time: 0, center: " + center + ", radius: 8e" + exponent +
           ", dwell: 3000, palette_size: 12}\n  - {time: 1.5, radius: 2.828427e" + exponent +
           "}\n  - {time: 3, radius: 1e" + exponent + "}";
  };
  // Across a keyframe, lit, and where plain doubles and then narrow offsets give out.
  for (const std::string& zoom : {kShallowZoom, "lighting: {slope: 1, distance: 3}\n" + kShallowZoom,
                                  through("[0, 1]", "-6"), through("[0, 1]", "-240"), through("[0, 1]", "-308")}) {
    TestFilm cached(kSmall + zoom), direct(kSmall + zoom, {.reuse = false});
    const std::vector<double> changes = flicker(cached);
    // The fade of a new level is a gentle bump; a pop would be one frame far above the rest.
    EXPECT_LT(changes.back(), 3 * changes[changes.size() / 2]) << zoom;
    EXPECT_LT(changes.back(), flicker(direct).back() / 4) << zoom;
  }
}

TEST(Renderer, IteratesTheSameAtAnyFrameRate) {
  const auto samples = [](const std::string& fps) {
    TestFilm film("video: {size: 96x54, fps: " + fps + "}\n" + kShallowZoom);
    film.frames();
    return static_cast<double>(film.samplers.samples());
  };
  EXPECT_NEAR(samples("60") / samples("15"), 1, 0.1);
}

TEST(Renderer, RecoloursFromStoredTilesWithoutIterating) {
  const std::string zoom =
      "video: {size: 96x54, fps: 12}\nlighting: true\nkeyframes:\n  - {time: 0, center: " + kSeahorse +
      ", radius: 2e-31}\n  - {time: 1, radius: 1e-31}\npalette: ";
  MemoryStore store;
  TestFilm(zoom + "fire", {.tiles = &store}, &store).frames();
  TestFilm again(zoom + "abyss", {.tiles = &store}, &store);
  EXPECT_TRUE(again.frames() == TestFilm(zoom + "abyss").frames());
  EXPECT_EQ(again.samplers.samples(), 0);
}

TEST(Renderer, MotionBlurIsTheMeanOverTheOpenShutter) {
  const std::string pan =
      "palette: ['#000000', '#ffffff']\nkeyframes:\n  - {time: 0, center: [-0.9, 0.3], radius: 0.2, "
      "dwell: 200, palette_size: 30}\n  - {time: 1, center: [-0.3, 0.3]}\nvideo: {size: 96x54, fps: ";
  TestFilm blurred("render: {shutter: 360}\n" + pan + "5}"), fast(pan + "75}");
  Picture mean({96, 54});
  for (int index = 23; index <= 37; ++index) {
    const Picture picture = fast.frame(index);
    for (int i = 0; i < 96 * 54; ++i) mean.row(0)[i].g += picture.row(0)[i].g / 15;
  }
  EXPECT_LT(difference(blurred.frame(2), mean), difference(fast.frame(30), mean) / 5);
}

TEST(Renderer, LightFallsFromItsAngleHoweverThePictureIsTurned) {
  for (const std::string turn : {"rotation: 0}]", "rotation: 120}]", "rotation: 70}]\nflip: true"}) {
    // From afar the set is a hill in the middle of the picture.
    TestFilm film(
        "video: {size: 64x64, fps: 12}\npalette: ['#808080']\nlighting: {slope: 1, angle: 90}\n"
        "keyframes: [{time: 0, center: [0, 0], radius: 20, dwell: 50, palette_size: 9}, {time: 1, " +
        turn);
    for (const Picture& picture : {film.still(1), film.frame(12)}) {
      EXPECT_GT(picture.row(16)[32].g, 1.4 * picture.row(47)[32].g) << turn;
      EXPECT_NEAR(picture.row(32)[16].g, picture.row(32)[47].g, 0.02) << turn;
    }
  }
}

TEST(Automatic, DwellLeavesNoBlackPatchAndPaletteShowsAFewCycles) {
  const std::string head = "video: {size: 96x54, fps: 4}\nkeyframes:\n  - {time: 0, center: [-0.75, 0], radius: 1.5}\n";
  for (const std::string& leg :
       {"  - {time: 6, center: " + kSeahorse + ", radius: 1e-14}",
        std::string("  - {time: 6, center: [-1.9999117502, 0], radius: 4e-9}\n  - {time: 8, radius: 1e-5}"),
        std::string("  - {time: 6, center: [0, 1], radius: 1e-400}")}) {
    TestFilm film(head + leg);
    for (int64_t index = 0; index < film.plan.frame_count(); index += kSanitized ? 8 : 1) {
      const Frame frame = film.plan.frame(index);
      Scene patient = film.plan.scene();
      patient.keyframes[0].numbers["dwell"] = 10 * static_cast<double>(frame.dwell);
      const Plan plan(patient, {});
      std::vector<double> counts = Renderer(plan, film.samplers, {}).counts(index / 4.0, {0, 54}, {});
      std::erase(counts, HUGE_VAL);
      std::ranges::sort(counts);
      EXPECT_LT(counts.end() - std::ranges::lower_bound(counts, frame.dwell - 2), 0.005 * 96 * 54) << leg << index;
      const double cycles =
          frame.curve->phase(counts[counts.size() * 19 / 20]) - frame.curve->phase(counts[counts.size() / 20]);
      EXPECT_GT(cycles, 0.4) << leg << index;
      EXPECT_LT(cycles, 14) << leg << index;
    }
  }
}

TEST(Automatic, SurveySurvivesItsTextForm) {
  const Survey survey{{{0.1, 250, 3.5, 5}, {1.0 / 3, 17'000'000'000, 1e7 / 3, 0}}};
  const std::string text = survey.to_text();
  EXPECT_EQ(Survey::from_text(text).value().to_text(), text);
  EXPECT_EQ(Survey::from_text(text).value().probes[1].time, 1.0 / 3);
  for (size_t length = 0; length < text.size(); ++length) EXPECT_FALSE(Survey::from_text(text.substr(0, length)));
}

}  // namespace
}  // namespace plunge
// NOLINTEND(performance-inefficient-string-concatenation)
