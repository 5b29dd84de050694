#include <fmt/format.h>

#include <complex>
#include <functional>
#include <numbers>
#include <random>

#include "authoring/import/import.h"
#include "core/base/text.h"
#include "scene/model/support.h"

namespace plunge {
namespace {

using PlainComplex = std::complex<double>;
using PlainStep = std::function<PlainComplex(PlainComplex)>;

Formula formula_from(const std::string& name, const std::string& text) {
  return scene_of(import_bytes(text, name).yaml).formula;
}

Formula kalles_hybrid(const std::string& text) {
  return formula_from("a.kfr", "UseHybridFormula: 1\nHybridFormula: " + text);
}

PlainComplex folded(PlainComplex z, bool abs_re, bool abs_im, bool negate_re = false, bool negate_im = false) {
  return {(abs_re ? std::abs(z.real()) : z.real()) * (negate_re ? -1 : 1),
          (abs_im ? std::abs(z.imag()) : z.imag()) * (negate_im ? -1 : 1)};
}

void expect_step(const FormulaLine& line, const PlainStep& step, double tolerance = 1e-12) {
  for (int i = 0; i < 97; ++i) {
    const PlainComplex start = std::polar(0.99, i * 2 * std::numbers::pi / 97);
    PlainComplex z = start, stored;
    for (const Opcode& opcode : line.opcodes()) {
      const Opcode::Kind kind = opcode.kind;
      if (kind == Opcode::kStore) stored = z;
      z *= kind == Opcode::kSqr ? z : kind == Opcode::kMul ? stored : PlainComplex(opcode.turn);
      z = folded(z, kind == Opcode::kAbsX, kind == Opcode::kAbsY, kind == Opcode::kNegX, kind == Opcode::kNegY);
    }
    ASSERT_LT(std::abs(z - step(start)), tolerance) << line.text();
  }
}

void expect_type(int type, const PlainStep& step) {
  SCOPED_TRACE(type);
  expect_step(formula_from("a.kfr", fmt::format("FractalType: {}", type)).lines()[0], step);
}

TEST(ImportedFormulas, KallesTypesThatFoldBeforeAndAfterAPower) {
  // The type and its power; then its folds before and after, as x and y for magnitudes and - for a conjugate.
  for (const auto& [type, power, before, after] : std::vector<std::tuple<int, int, std::string, std::string>>{
           {5, 2, "-", "x"},   {6, 2, "x-", ""},  {7, 2, "y-", ""},  {8, 2, "x-", "x"}, {9, 2, "y-", "x"},
           {10, 3, "x", "y-"}, {11, 3, "x", ""},  {12, 3, "y", ""},  {13, 3, "", "y"},  {15, 4, "y", ""},
           {16, 4, "x", ""},   {17, 4, "x-", ""}, {18, 4, "y", "x"}, {19, 4, "x", "x"}, {20, 4, "x-", "x"},
           {21, 4, "", "y"},   {22, 4, "-", "x"}, {27, 5, "x", ""},  {28, 5, "x-", ""}, {29, 5, "-", "x"},
           {30, 5, "x", "y-"}}) {
    expect_type(type, [power = power, before = before, after = after](PlainComplex z) {
      const auto fold = [](PlainComplex w, const std::string& how) {
        return folded(w, how.starts_with('x'), how.starts_with('y'), false, how.ends_with('-'));
      };
      return fold(std::pow(fold(z, before), power), after);
    });
  }
}

TEST(ImportedFormulas, KallesQuasiTypesOfTheFourthPower) {
  // The imaginary part is 4xy|x^2 - y^2|, with this sign and these magnitudes. Celtic types also fold the real part.
  for (const auto& [plain, celtic, sign, abs_x, abs_y] :
       std::vector<std::tuple<int, int, int, bool, bool>>{{23, 25, -1, false, false},
                                                          {24, 26, 1, false, false},
                                                          {34, 37, 1, false, true},
                                                          {35, 38, -1, true, false},
                                                          {36, 39, 1, true, false}}) {
    const PlainStep step = [sign = sign, abs_x = abs_x, abs_y = abs_y](PlainComplex z) {
      const double x = folded(z, abs_x, abs_y).real(), y = folded(z, abs_x, abs_y).imag();
      return PlainComplex(std::pow(z, 4).real(), sign * 4 * x * y * std::abs(x * x - y * y));
    };
    expect_type(plain, step);
    expect_type(celtic, [&step](PlainComplex z) { return folded(step(z), true, false); });
  }
}

TEST(ImportedFormulas, KallesProductsOfZAndItsFold) {
  for (const auto& [type, m, n] : std::vector<std::array<int, 3>>{{33, 2, 2},
                                                                  {40, 3, 3},
                                                                  {54, 1, 1},
                                                                  {55, 1, 2},
                                                                  {56, 2, 1},
                                                                  {58, 2, 2},
                                                                  {59, 3, 1},
                                                                  {60, 1, 4},
                                                                  {62, 3, 2},
                                                                  {63, 4, 1},
                                                                  {65, 2, 4},
                                                                  {66, 3, 3},
                                                                  {67, 4, 2},
                                                                  {68, 5, 1}}) {
    const PlainStep step = [m = m, n = n](PlainComplex z) {
      return std::pow(z, m) * std::pow(folded(z, true, true), n);
    };
    expect_type(type, step);
    expect_step(kalles_hybrid(fmt::format("0/1|1,1,0,0,{},1,0;0,0,0,0,{},1,0;2", n, m)).lines()[0], step);
  }
  expect_type(51, [](PlainComplex z) { return z * z * folded(z * z, true, true); });
}

TEST(ImportedFormulas, ARandomKallesHybridIsExactOrRefused) {
  std::mt19937 random(1);
  int accepted = 0;
  for (int trial = 0; trial < 300; ++trial) {
    std::string text = "0/1";
    std::vector<std::array<PlainStep, 2>> lines(1 + random() % 2);
    for (auto& terms : lines) {
      text += "|";
      for (PlainStep& term : terms) {
        const unsigned flags = random() % 16;
        const int power = static_cast<int>(random() % 4 + (&term == terms.data() ? 1 : 0)),
                  sign = random() % 2 == 0 ? 1 : -1;
        text += fmt::format("{},{},{},{},{},{},0;", flags & 1, flags >> 1 & 1, flags >> 2 & 1, flags >> 3, power, sign);
        term = [=](PlainComplex z) {
          return std::pow(folded(z, (flags & 1) != 0, (flags & 2) != 0, (flags & 4) != 0, (flags & 8) != 0), power) *
                 static_cast<double>(sign);
        };
      }
      text += "2";
    }
    SCOPED_TRACE(text);
    try {
      expect_step(kalles_hybrid(text).lines()[0], [&lines](PlainComplex z) {
        for (const auto& [one, two] : lines) z = one(z) * two(z);
        return z;
      });
      ++accepted;
    } catch (const InputError& error) {
      EXPECT_NE(std::string(error.what()).find("formula that plunge lacks"), std::string::npos) << error.what();
    }
  }
  EXPECT_GT(accepted, 180);
}

TEST(ImportedFormulas, KallesStanzasRepeatInOrder) {
  const std::string nothing = ";0,0,0,0,0,0,0;0";
  EXPECT_EQ(
      kalles_hybrid("0/2|0,0,0,0,2,1,0" + nothing + "/1|1,1,0,0,3,1,0" + nothing),
      scene_of("fractal: {hybrid: [mandelbrot, mandelbrot, {type: burning_ship, power: 3}]}\nkeyframes: [{time: 0}]")
          .formula);
  expect_step(
      kalles_hybrid("0/9999|0,0,0,0,2,0.6,0.8" + nothing).lines()[0],
      [](PlainComplex z) { return z * z * PlainComplex(0.6, 0.8); }, 1e-6);
}

TEST(ImportedFormulas, ANamedTypeIsNamedHoweverItIsSpelled) {
  for (const auto& [text, family, power] : std::vector<std::tuple<std::string, std::string, double>>{
           {"formula = [{neg_x = true, neg_y = true}, {}]", "mandelbrot", 2},
           {"formula = [{opcodes = 'sqr absy add'}]", "burning_ship", 2},
           {"formula = [{opcodes = 'sqr mul mul negy add'}]", "tricorn", 4},
           {"formula = [{abs_x = true, abs_y = true, power = 2.5}]", "burning_ship", 2.5}}) {
    const Formula formula = formula_from("a.f3.toml", text);
    EXPECT_TRUE(!formula.is_hybrid() && formula.family.name == family && formula.power == power) << text;
  }
  EXPECT_NE(import_bytes("FractalType: 4\nPower: 3", "a.kfr").yaml.find("negx sqr mul"), std::string::npos);
  EXPECT_EQ(formula_from("a.kfr", "FractalType: 69").family.name, "burning_ship");
  EXPECT_EQ(formula_from("a.kfr", "FractalType: 52\nFactorAR: -1").family.name, "tricorn");
}

TEST(ImportedFormulas, TomlHybrids) {
  const Formula wanted = scene_of("fractal: {hybrid: [mandelbrot, tricorn]}\nkeyframes: [{time: 0}]").formula;
  for (const char* text : {"[[formula]]\n[[formula]]\nneg_y = true", "real = '0'\nphases = 'mandelbrot,tricorn'",
                           "real = '0'\nopcodes = 'sqr add NEGY sqr add'"})
    EXPECT_EQ(formula_from("a.toml", text), wanted) << text;
  const Formula seed = open_scene(PLUNGE_SOURCE_DIR "/tests/fuzz/seeds/toml/hybrid.f3.toml").formula;
  ASSERT_EQ(seed.phases(), 3U);
  expect_step(
      seed.hybrid[1],
      [](PlainComplex z) {
        return std::pow(folded(z, false, true), 2) * std::polar(1.0, -1.5 * std::numbers::pi / 180) * z;
      },
      1e-6);
}

TEST(ImportedFormulas, WhatLinesCannotExpressIsRefusedByName) {
  const std::string hybrid = "UseHybridFormula: 1\nHybridFormula: ", square = "|0,0,0,0,2,1,0;0,0,0,0,0,0,0;0";
  for (const auto& [text, words] : std::vector<std::array<std::string, 2>>{
           {"\nFractalType: 14", "type 14, Cubic Quasi Perpendicular"},
           {"\nFractalType: 57", "Mothbrot 1x3"},
           {"\nFractalType: 103", "type 103"},
           {"\nFractalType: -1", "type -1"},
           {"FactorAI: 1\nFractalType: 52", "General Quadratic"},
           {fmt::format("{0}1/1{1}/1{1}", hybrid, square), "loop start"},
           {fmt::format("{}0/300{}/1|1,0,0,0,2,1,0;0,0,0,0,0,0,0;0", hybrid, square), "more than 256 lines"},
           {hybrid + "0/1|0,0,0,0,2,1,0;0,0,0,0,3,1,0;0", "sum"},
           {hybrid + "0/1|0,0,0,0,3,1,0;1,0,0,0,1,1,0;3", "quotient"},
           {hybrid + "0/1|0,0,0,0,1,1,0;1,1,0,0,3,1,0;2", "two stored copies"},
           {hybrid + "0/1|0,0,0,0,2,2,0;0,0,0,0,0,0,0;0", "size is not 1"},
           {hybrid + "0/1|0,0,0,0,2,0,1;0,0,0,0,0,0,0;0\nZoom: 1e9", "single precision"},
           {hybrid + "0/1|0,0,0,0,9,1,0;0,0,0,0,0,0,0;0|0,0,0,0,9,1,0;0,0,0,0,0,0,0;0", "above 64"},
           {hybrid + "0/1|1,0,0,0,1,1,0;0,0,0,0,0,0,0;0", "never raises"},
           {hybrid + "0/1|0,0,0,0,2", "must be a hybrid formula"}})
    EXPECT_TRUE(refuses([text = text] { import_bytes(text, "a.kfr"); }, "a.kfr:2: ", words)) << text;
}

}  // namespace
}  // namespace plunge
