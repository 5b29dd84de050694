#include "picture/density/importance_map.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace plunge {
namespace {

constexpr int kFirstCellsASide = 32;
constexpr double kFirstCost = 100;
constexpr int64_t kSamplesToSplit = 32;
constexpr size_t kMostCells = 1 << 19;
constexpr double kSmallestSide = 1e-12;
// What a cell is believed to be counts as this many samples at least, so a run of misses never shuts it for good.
constexpr double kLeastEvidence = 4;

// Steele, Lea and Flood's SplitMix64.
uint64_t mixed(uint64_t value) {
  value += 0x9e3779b97f4a7c15;
  value = (value ^ value >> 30) * 0xbf58476d1ce4e5b9;
  value = (value ^ value >> 27) * 0x94d049bb133111eb;
  return value ^ value >> 31;
}

double share_of(uint64_t bits) { return static_cast<double>(static_cast<int64_t>(bits >> 11)) * 0x1p-53; }

}  // namespace

ImportanceMap::ImportanceMap() : firsts_{0} {
  constexpr double kSide = 2 * kReach / kFirstCellsASide, kEven = 1 / (4 * kReach * kReach);
  for (int y = 0; y < kFirstCellsASide; ++y)
    for (int x = 0; x < kFirstCellsASide; ++x)
      cells_.push_back({.left = x * kSide - kReach,
                        .bottom = y * kSide - kReach,
                        .side = kSide,
                        .variance = kEven,
                        .cost = kFirstCost,
                        .evidence = kLeastEvidence});
}

void ImportanceMap::allot(double budget, double most, uint64_t seed) {
  seed_ = mixed(seed);
  double count = 0, cost = 0;
  for (const Cell& cell : cells_) {
    const double share = cell.side * cell.side * std::sqrt(cell.variance / cell.cost);
    count += share;
    cost += share * cell.cost;
  }
  const double scale = std::min(budget / cost, most / count);
  expected_cost_ = scale * cost;
  // One random offset rounds every cell's share of samples, without bias.
  double total = share_of(seed_);
  firsts_.assign(1, 0);
  for (Cell& cell : cells_) {
    cell.weight = 1 / (scale * std::sqrt(cell.variance / cell.cost));
    total += cell.side * cell.side / cell.weight;
    firsts_.push_back(static_cast<int64_t>(total));
  }
}

// Roberts's R2 sequence, shifted at random in each cell: any number of samples covers the cell evenly.
std::complex<double> ImportanceMap::place(size_t cell, int64_t sample) const {
  const uint64_t shift = mixed(seed_ + cell), index = sample;
  return {share_of(shift + index * 0xc13fa9a902a6328f), share_of(mixed(shift) + index * 0x91e10da5c79e7b1d)};
}

void ImportanceMap::draw(Range samples, std::vector<std::complex<double>>& parameters,
                         std::vector<double>& weights) const {
  parameters.clear();
  weights.clear();
  size_t index = std::ranges::upper_bound(firsts_, samples.first) - firsts_.begin() - 1;
  for (int64_t sample = samples.first; sample < samples.end; ++sample) {
    while (sample >= firsts_[index + 1]) ++index;
    const Cell& cell = cells_[index];
    parameters.push_back(std::complex(cell.left, cell.bottom) + cell.side * place(index, sample));
    weights.push_back(cell.weight);
  }
}

void ImportanceMap::Cell::update(std::span<const Outcome> outcomes, double scale) {
  double variances = variance * evidence, costs = cost * evidence;
  for (const Outcome& outcome : outcomes) {
    variances += scale > 0 ? outcome.variance * scale : variance;  // If all missed, nothing was learnt of it.
    costs += outcome.cost;
  }
  evidence += static_cast<double>(outcomes.size());
  variance = variances / evidence;
  cost = costs / evidence;
  evidence = std::max(kLeastEvidence, evidence / 2);  // The window narrows between rounds, so old samples fade.
}

void ImportanceMap::split(size_t cell, std::span<const Outcome> outcomes, double scale, std::vector<Cell>& into) const {
  Cell parent = cells_[cell];
  parent.update(outcomes, scale);
  std::array<std::vector<Outcome>, 4> quarters;
  for (int64_t i = 0; i < std::ssize(outcomes); ++i) {
    const std::complex<double> at = place(cell, firsts_[cell] + i);
    quarters[(at.real() < 0.5 ? 0 : 1) + (at.imag() < 0.5 ? 0 : 2)].push_back(outcomes[i]);
  }
  const double side = parent.side / 2;
  for (int i = 0; i < 4; ++i) {
    into.push_back({.left = parent.left + side * (i & 1),
                    .bottom = parent.bottom + side * (i >> 1),
                    .side = side,
                    .variance = parent.variance,
                    .cost = parent.cost,
                    .evidence = kLeastEvidence});
    into.back().update(quarters[i], scale);
  }
}

void ImportanceMap::learn(std::span<const Outcome> outcomes) {
  const auto outcomes_of = [&](size_t i) { return outcomes.subspan(firsts_[i], firsts_[i + 1] - firsts_[i]); };
  double integral = 0;
  for (size_t i = 0; i < cells_.size(); ++i)
    for (const Outcome& outcome : outcomes_of(i)) integral += outcome.variance * cells_[i].weight;
  const double scale = integral > 0 ? 1 / integral : 0;
  std::vector<Cell> next;
  next.reserve(cells_.size());
  for (size_t i = 0; i < cells_.size(); ++i) {
    if (std::ssize(outcomes_of(i)) >= kSamplesToSplit && cells_.size() < kMostCells && cells_[i].side > kSmallestSide) {
      split(i, outcomes_of(i), scale, next);
    } else {
      next.emplace_back(cells_[i]).update(outcomes_of(i), scale);
    }
  }
  cells_ = std::move(next);
  firsts_.assign(1, 0);
}

}  // namespace plunge
