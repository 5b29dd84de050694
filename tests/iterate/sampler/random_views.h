#pragma once

#include <fmt/format.h>

#include "iterate/orbit/minibrot.h"
#include "iterate/sampler/oracle.h"

namespace plunge {

// Seeded views in and about minibrots, whose anchors lie anywhere that a film can put them.
class RandomViews {
 public:
  struct Case {
    Formula formula;
    View view;
    int view_side;  // In samples.
    int64_t dwell;
    std::string text;
  };

  RandomViews(uint32_t seed, int64_t longest_period) : random_(seed), longest_period_(longest_period) {
    while (!find_a_minibrot()) {
    }
  }

  Case next() {
    const Point point = point_about_minibrot();
    const int64_t dwell = minibrot_.period * static_cast<int64_t>(octaves(3, 8));
    Case made{formula_, View::at(point, size_ * octaves(-12, 12), 0, minibrot_.skew), 32 << pick(7), dwell, {}};
    if (pick(4) == 0) {
      // The Julia set shows a copy about zero, whose size is a root of the minibrot's.
      made.formula.julia = point;
      const FloatExp size = FloatExp::exp2(size_.log2() / formula_.lines()[0].degree());
      made.view = View::at(Point().moved(within(size * octaves(-8, 2) * pick(2)), size * 1e-9), size * octaves(-8, 8));
    }
    View& view = made.view;
    view.offset = view.skew(within(view.radius * (pick(4) == 0 ? octaves(0, 8) : pick(2))));
    if (pick(3) != 0) view.deepest = view.deepest.scaled(-static_cast<int64_t>(octaves(0, pick(8) == 0 ? 11 : 7)));
    made.text = describe(made);
    return made;
  }

 private:
  int pick(int count) { return static_cast<int>(random_() % count); }
  double uniform() { return static_cast<double>(random_()) * 0x1p-32; }
  double octaves(double least, double most) { return std::exp2(std::lerp(least, most, uniform())); }
  ComplexExp within(FloatExp radius) {
    const double size = std::sqrt(uniform());
    const std::complex<double> at = std::polar(size, 6.283185307179586 * uniform());
    return ComplexExp{at.real(), at.imag()} * radius;
  }

  Formula random_formula() {
    const int kind = pick(8);
    if (kind < 3) return {};
    if (kind < 6) return {.family = kFamilies.at(pick(kFamilies.size())), .power = pick(2) == 0 ? 2.0 : 3.0 + pick(4)};
    return random_hybrid(random_);
  }

  // One of a square's samples, by a rank of which the least wins. Negative if all ranks are infinite.
  template <class Rank>
  int best_of_some(const Square& square, const Rank& rank) {
    int best = -1;
    for (int tries = 0, found = 0; tries < 4096 && found < 8; ++tries) {
      const int i = pick(Square::kSide * (Square::kSide - 1));
      if (std::isinf(rank(square, i))) continue;
      ++found;
      if (best < 0 || rank(square, i) < rank(square, best)) best = i;
    }
    return best;
  }

  // Zooms toward the sample that each rank picks, until the radius is reached or there is none.
  template <class Rank>
  View zoom(View view, FloatExp radius, int64_t dwell, const Rank& rank) {
    while (view.radius > radius) {
      const Square square(formula_, view, dwell);
      const int best = best_of_some(square, rank);
      if (best < 0) break;
      view = View::at(view.anchor.moved(square.offset(best), view.deepest * 1e-6), view.radius / 8, 0, view.skew);
    }
    return view;
  }

  bool find_a_minibrot() {
    formula_ = random_formula();
    if (formula_.lines()[0].degree() < 2) return false;
    const auto beside_set = [](const Square& square, int i) {
      return std::isfinite(square.counts[i]) && std::abs(square.gradient(i)) > 0.5 ? square.counts[i] : HUGE_VAL;
    };
    const FloatExp radius = FloatExp::exp2(-octaves(2, pick(12) == 0 ? 9.3 : 6.5));
    const View view = zoom(View::at(point("-0.11", "0.07"), 1.6), radius, longest_period_, beside_set);
    const auto found = find_minibrot(formula_, view, {1, 1}, longest_period_, pick(2), {});
    // Past this stretch, doubles place samples less well than is asked here.
    if (!found || found->skew.longest() > 1e3 || found->radius > 1e-5) return false;
    minibrot_ = *found;
    size_ = minibrot_.radius / 2.5;
    return true;
  }

  Point point_about_minibrot() {
    const auto moved = [&](double sizes) {
      return minibrot_.center.moved(minibrot_.skew(within(size_ * sizes)), size_ * 1e-18);
    };
    const auto on_edge = [escapes = pick(2) == 0](const Square& square, int i) {
      const bool below_escapes = std::isfinite(square.counts[i + Square::kSide]);
      return std::isfinite(square.counts[i]) == escapes && below_escapes != escapes ? 0 : HUGE_VAL;
    };
    switch (pick(6)) {
      case 0:
        return minibrot_.center;
      case 1:
        return moved(octaves(-30, -3));
      case 2:
        return moved(0.25);
      case 3:
        return moved(octaves(-1, 16));
      default:
        return zoom(View::at(minibrot_.center, size_ * 2, 0, minibrot_.skew), size_ * octaves(-9, 0),
                    minibrot_.period * 200, on_edge)
            .anchor;
    }
  }

  std::string describe(const Case& made) const {
    const auto number = [](FloatExp value) { return Decimal::significant(value, 4).text(); };
    const auto pair = [](const Point& at) { return fmt::format("[{}, {}]", at.re.text(), at.im.text()); };
    const View& view = made.view;
    std::string text;
    for (const FormulaLine& line : formula_.lines()) text += line.text() + "; ";
    if (made.formula.julia) text += "julia " + pair(*made.formula.julia) + "; ";
    return text + fmt::format(
                      "period {}, size {}, anchor {}, radius {}, {:.3g} radii off, deepest {}, stretch {:.3g}, "
                      "side {}, dwell {}",
                      minibrot_.period, number(size_), pair(view.anchor), number(view.radius),
                      (abs(view.offset) / view.radius).to_double(), number(view.deepest), view.skew.stretch,
                      made.view_side, made.dwell);
  }

  std::mt19937 random_;
  int64_t longest_period_;
  Formula formula_;
  Minibrot minibrot_;
  FloatExp size_;
};

}  // namespace plunge
