#include "colour/phase_curve.h"

#include <algorithm>
#include <cmath>

namespace plunge {
namespace {

// Far from every wish, each cycle is e^0.7 = 2 times as long as the last.
constexpr double kGrowth = 0.7;

double phase_on(const PhaseCurve::Piece& piece, double count) {
  return piece.phase + std::log(1 + piece.growth * (count - piece.from) / piece.cycle) / piece.growth;
}

}  // namespace

PhaseCurve::PhaseCurve(std::vector<Wish> wishes) {
  std::ranges::sort(wishes, {}, [](const Wish& wish) { return std::pair(wish.count, wish.cycle); });
  const auto limit_by = [](Wish& wish, const Wish& other) {
    wish.cycle = std::min(wish.cycle, other.cycle + kGrowth * std::abs(wish.count - other.count));
  };
  for (size_t i = 1; i < wishes.size(); ++i) limit_by(wishes[i], wishes[i - 1]);
  for (size_t i = wishes.size() - 1; i > 0; --i) limit_by(wishes[i - 1], wishes[i]);

  const auto add = [this](double from, double cycle, double growth) {
    pieces_.push_back({from, pieces_.empty() ? 0 : phase_on(pieces_.back(), from), cycle, growth});
  };
  add(wishes[0].count, wishes[0].cycle, -kGrowth);  // Serves all lower counts.
  Hasher hasher;
  for (size_t i = 0; i < wishes.size(); ++i) {
    const Wish& wish = wishes[i];
    hasher.add(wish.count, wish.cycle);
    add(wish.count, wish.cycle, kGrowth);
    if (i + 1 == wishes.size()) break;
    const Wish& next = wishes[i + 1];
    const double peak =
        std::clamp((wish.count + next.count + (next.cycle - wish.cycle) / kGrowth) / 2, wish.count, next.count);
    add(peak, wish.cycle + kGrowth * (peak - wish.count), -kGrowth);
  }
  digest_ = hasher.digest();
}

const PhaseCurve::Piece& PhaseCurve::piece_at(double count) const {
  return *(std::ranges::upper_bound(pieces_.begin() + 1, pieces_.end(), count, {}, &Piece::from) - 1);
}

double PhaseCurve::phase(double count) const { return phase_on(piece_at(count), count); }

double PhaseCurve::cycle(double count) const {
  const Piece& piece = piece_at(count);
  return piece.cycle + piece.growth * (count - piece.from);
}

void PhaseCurve::phases(double base, std::span<const float> offsets, std::span<float> phases) const {
  const double origin = phase(base);
  const Piece* piece = &piece_at(base);
  for (size_t i = 0; i < offsets.size(); ++i) {
    phases[i] = offsets[i];
    if (!std::isfinite(offsets[i])) continue;
    // Neighbours mostly share a piece, which saves the search.
    const double count = base + offsets[i];
    if (count < piece->from || piece == pieces_.data() || (piece != &pieces_.back() && count >= piece[1].from))
      piece = &piece_at(count);
    phases[i] = static_cast<float>(phase_on(*piece, count) - origin);
  }
}

}  // namespace plunge
