#include "scene/colour/phase_curve.h"

#include <algorithm>
#include <cmath>

namespace plunge {
namespace {

// Far from every goal, each cycle is e^0.7 = 2 times as long as the last.
constexpr double kGrowth = 0.7;

double phase_on(const PhaseCurve::Piece& piece, double count) {
  return piece.phase + std::log(1 + piece.growth * (count - piece.from) / piece.cycle) / piece.growth;
}

}  // namespace

PhaseCurve::PhaseCurve(std::vector<CycleGoal> goals) {
  std::ranges::sort(goals, {}, [](const CycleGoal& goal) { return std::pair(goal.count, goal.cycle); });
  const auto limit_by = [](CycleGoal& goal, const CycleGoal& other) {
    goal.cycle = std::min(goal.cycle, other.cycle + kGrowth * std::abs(goal.count - other.count));
  };
  for (size_t i = 1; i < goals.size(); ++i) limit_by(goals[i], goals[i - 1]);
  for (size_t i = goals.size() - 1; i > 0; --i) limit_by(goals[i - 1], goals[i]);

  const auto add = [this](double from, double cycle, double growth) {
    pieces_.push_back({from, pieces_.empty() ? 0 : phase_on(pieces_.back(), from), cycle, growth});
  };
  add(goals[0].count, goals[0].cycle, -kGrowth);  // Serves all lower counts.
  Hasher hasher;
  for (size_t i = 0; i < goals.size(); ++i) {
    const CycleGoal& goal = goals[i];
    hasher.add(goal.count, goal.cycle);
    add(goal.count, goal.cycle, kGrowth);
    if (i + 1 == goals.size()) break;
    const CycleGoal& next = goals[i + 1];
    const double peak =
        std::clamp((goal.count + next.count + (next.cycle - goal.cycle) / kGrowth) / 2, goal.count, next.count);
    add(peak, goal.cycle + kGrowth * (peak - goal.count), -kGrowth);
  }
  digest_ = hasher.digest();
}

PhaseCurve PhaseCurve::lengthened(double factor) const {
  PhaseCurve curve = *this;
  for (Piece& piece : curve.pieces_)
    piece = {piece.from, piece.phase / factor, piece.cycle * factor, piece.growth * factor};
  curve.digest_ = digest_of(digest_, factor);
  return curve;
}

std::vector<PhaseCurve::CycleGoal> PhaseCurve::goals_along(std::span<const CycleGoal> sizes) {
  // Between two goals that are a cycle apart the cycle grows and shrinks again, which makes it so much longer on
  // average.
  const double lengthening = kGrowth / 2 / std::log1p(kGrowth / 2);
  std::vector<CycleGoal> goals;
  double count = sizes.front().count;
  for (auto next = sizes.begin() + 1; next != sizes.end();) {
    if (count >= next->count) {
      ++next;
      continue;
    }
    const double share = (count - next[-1].count) / (next->count - next[-1].count);
    goals.push_back({count, std::lerp(next[-1].cycle, next->cycle, share) / lengthening});
    count += goals.back().cycle;
  }
  goals.push_back(sizes.back());
  return goals;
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
