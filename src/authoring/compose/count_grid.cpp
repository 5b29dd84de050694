#include "authoring/compose/count_grid.h"

#include <map>
#include <numeric>

#include "iterate/orbit/natural_skew.h"
#include "iterate/sampler/skewed.h"

namespace plunge::compose {

View unsheared_view(const Formula& formula, const Point& center, FloatExp radius, const Task& task) {
  return View::at(center, radius, 0, natural_skew(formula, center, radius, task));
}

CountGrid::CountGrid(const Formula& formula, const Place& place, Size size, double aspect, Samplers& samplers,
                     const Task& task)
    : size_(size), aspect_(aspect), counts_(size.area()) {
  Patch patch;
  patch.radius = std::hypot(aspect, 1.0);
  for (int row = 0; row < size.height; ++row) {
    for (int column = 0; column < size.width; ++column) {
      patch.id.push_back(static_cast<double>(patch.id.size()));
      patch.x.push_back(position(column, row).real());
      patch.y.push_back(position(column, row).imag());
    }
  }
  const Batch batch{.center = place.view.offset,
                    .step = {place.view.radius, 0},
                    .radius = patch.radius,
                    .patches = {&patch},
                    .dwell = place.dwell};
  std::vector<float> planes(kChannelPlanes * counts_.size());
  const Results results{counts_, {Channel::kGradient}, planes};
  sample_skewed(*samplers.get(formula, place.view), batch, place.view.plane_skew(), results, task);
  constexpr float kPixelsInARadius = 540;
  const float *by_x = results.plane(Channel::kGradient, 0), *by_y = results.plane(Channel::kGradient, 1);
  for (size_t i = 0; i < counts_.size(); ++i) crowded_.push_back(std::hypot(by_x[i], by_y[i]) > kPixelsInARadius);
  std::ranges::copy_if(counts_, std::back_inserter(escaped_), [](double count) { return std::isfinite(count); });
  std::ranges::sort(escaped_);
}

std::complex<double> CountGrid::position(int column, int row) const {
  return {aspect_ * (2 * column + 1 - size_.width) / size_.width,
          static_cast<double>(2 * row + 1 - size_.height) / size_.height};
}

double CountGrid::bend(int column, int row) const {
  const int middle = std::clamp(column, 1, size_.width - 2);
  const double difference = count(middle - 1, row) - 2 * count(middle, row) + count(middle + 1, row);
  return std::isfinite(difference) ? std::abs(difference) : 0;
}

double CountGrid::detail() const {
  double bent = 0;
  for (int row = 0; row < size_.height; ++row)
    for (int column = 0; column < size_.width; ++column) bent += bend(column, row) > kFilamentBend ? 1 : 0;
  return bent / static_cast<double>(counts_.size());
}

double CountGrid::crowding() const {
  return static_cast<double>(std::ranges::count(crowded_, true)) / static_cast<double>(counts_.size());
}

double CountGrid::inside_share() const {
  return 1 - static_cast<double>(escaped_.size()) / static_cast<double>(counts_.size());
}

double CountGrid::quantile(double share) const {
  return escaped_.empty() ? 0 : escaped_[static_cast<size_t>(share * static_cast<double>(escaped_.size() - 1))];
}

double CountGrid::rank_of(double count) const {
  return static_cast<double>(std::isfinite(count) ? std::ranges::lower_bound(escaped_, count) - escaped_.begin()
                                                  : std::ssize(escaped_));
}

double CountGrid::roundness() const {
  constexpr double kRingsInARadius = 12;
  std::map<int, std::vector<double>> rings;
  for (int row = 0; row < size_.height; ++row)
    for (int column = 0; column < size_.width; ++column)
      rings[static_cast<int>(kRingsInARadius * std::abs(position(column, row)))].push_back(rank_of(count(column, row)));
  double squares = 0;
  for (const auto& [ring, ranks] : rings) {
    const double mean = std::accumulate(ranks.begin(), ranks.end(), 0.0) / static_cast<double>(ranks.size());
    for (const double rank : ranks) squares += (rank - mean) * (rank - mean);
  }
  return 1 - 12 * squares / std::pow(static_cast<double>(counts_.size()), 3);
}

std::complex<double> CountGrid::elongation() const {
  const double high = quantile(0.8);
  std::complex<double> squares;
  double norms = 0;
  for (int row = 0; row < size_.height; ++row) {
    for (int column = 0; column < size_.width; ++column) {
      const std::complex<double> at = position(column, row);
      if (!(count(column, row) < high) && std::norm(at) < 1) squares += at * at, norms += std::norm(at);
    }
  }
  return norms > 0 ? squares / norms : 0;
}

double CountGrid::symmetry() const {
  double squares = 0;
  for (size_t i = 0; i < counts_.size(); ++i)
    squares += std::pow(rank_of(counts_[i]) - rank_of(counts_[counts_.size() - 1 - i]), 2);
  return 1 - 6 * squares / std::pow(static_cast<double>(counts_.size()), 3);  // Spearman's formula.
}

}  // namespace plunge::compose
