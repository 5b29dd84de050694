#include "video/overlay/typesetting.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <random>
#include <string>

#include "core/base/error.h"

namespace plunge {
namespace {

// Which columns and rows of a text have ink.
struct Ink {
  explicit Ink(const Text& text) : bitmap(typeset(text, 0)), columns(bitmap.size.width), rows(bitmap.size.height) {
    for (int i = 0; i < std::ssize(bitmap.pixels); ++i) {
      if (bitmap.pixels[i] >> 24 < 128) continue;
      ++columns[i % bitmap.size.width];
      ++rows[i / bitmap.size.width];
    }
  }
  static int count(const std::vector<int>& lines) {
    return static_cast<int>(std::ranges::count_if(lines, [](int inked) { return inked > 0; }));
  }
  // Stretches of ink, with empty columns between.
  int pieces() const {
    int pieces = 0;
    for (size_t x = 1; x < columns.size(); ++x) pieces += columns[x] > 0 && columns[x - 1] == 0 ? 1 : 0;
    return pieces;
  }
  // From 0 at the left to 1 at the right.
  double place_of_tallest() const {
    return static_cast<double>(std::ranges::max_element(columns) - columns.begin()) / bitmap.size.width;
  }

  TextBitmap bitmap;
  std::vector<int> columns, rows;
};

TEST(Typesetting, ArabicLettersJoin) {
  EXPECT_EQ(Ink({.words = "بببب", .em = 60}).pieces(), 1);
  EXPECT_EQ(Ink({.words = "ب\u200Cب\u200Cب\u200Cب", .em = 60}).pieces(), 4);  // With non-joiners.
}

TEST(Typesetting, HebrewRunsFromRightToLeft) {
  // A final nun is a long stroke, and a yod is a short one.
  EXPECT_GT(Ink({.words = "\u05DF\u05D9\u05D9\u05D9\u05D9", .em = 60}).place_of_tallest(), 0.7);
  EXPECT_LT(Ink({.words = "\u05D9\u05D9\u05D9\u05D9\u05DF", .em = 60}).place_of_tallest(), 0.3);
}

TEST(Typesetting, ChineseComesFromAnotherFontAndWrapsWithoutSpaces) {
  const FontUse use = font_use("a 一", {});
  ASSERT_FALSE(use.first_lacking) << "this test needs a Chinese font; see scripts/packages.txt";
  EXPECT_NE(use.fonts, font_use("a b", {}).fonts);
  const Ink one({.words = "一", .em = 60});  // A single level stroke.
  EXPECT_GT(Ink::count(one.columns), 45);
  EXPECT_LT(Ink::count(one.rows), 12);
  const TextBitmap wrapped = typeset({.words = "深深深深深深", .em = 20, .most_width = 70}, 0);
  EXPECT_NEAR(wrapped.width, 60, 1);
}

TEST(Typesetting, TextIsNeverMarkup) {
  EXPECT_EQ(Ink({.words = "< b > & l t ;", .em = 60}).pieces(), 7);
  EXPECT_GT(typeset({.words = "<b>a</b>"}, 0).width, 5 * typeset({.words = "a"}, 0).width);
}

TEST(Typesetting, AFontIsNamedByItsFamilyAndStyleInAnyCase) {
  const auto use = [](const char* name) { return font_use("Deep", {.name = name}).fonts; };
  EXPECT_EQ(use("dejavu serif"), use("DejaVu Serif"));
  EXPECT_NE(use("DejaVu Serif"), use("DejaVu Serif Bold"));
  EXPECT_NE(use("DejaVu Serif"), use(""));
  for (const char* name : {"DejaVu Sarif", "DejaVu Serif Wobbly", "DejaVu Serif 12", "Bold", ","})
    EXPECT_THROW(use(name), InputError) << name;
}

TEST(Typesetting, AnyBytesFitTheirBox) {
  const std::vector<std::string> parts = {"W", " ", "\n", "\r", "\xff", "ب", "א", "深", "\u0301", "\u2028", "\t", "😀"};
  std::mt19937 random(1);  // NOLINT(bugprone-random-generator-seed): the test must repeat.
  for (int trial = 0; trial < 30; ++trial) {
    std::string words;
    for (size_t i = random() % 200; i > 0; --i) words += parts[random() % (1 + trial % parts.size())];
    const TextBitmap bitmap = typeset({.words = words, .em = 30, .most_width = 200, .most_height = 100}, 0);
    EXPECT_LE(bitmap.size.width, 200 + 4 * 30 + 6) << trial;
    EXPECT_LE(bitmap.size.height, 100 + 4 * 30 + 6) << trial;
  }
}

}  // namespace
}  // namespace plunge
