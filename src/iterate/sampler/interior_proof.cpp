#include "iterate/sampler/interior_proof.h"

#include <algorithm>
#include <numeric>

#include "iterate/sampler/cycle_finder.h"

namespace plunge {
namespace {

constexpr double kShareOfWork = 1.0 / 64;
// A component is given up after this many failures, and two more for each success.
constexpr size_t kFailuresAllowed = 4;

template <class Finder>
class Prover {
 public:
  Prover(Finder& finder, const BatchContext& context, std::span<const std::complex<double>> dcs, double margin,
         double work, std::vector<bool>& inside)
      : finder_(finder),
        context_(context),
        dcs_(dcs),
        margin_(margin),
        budget_(work * kShareOfWork),
        point_worth_(work / static_cast<double>(dcs.size())),
        inside_(inside),
        open_(dcs.size()) {
    std::iota(open_.begin(), open_.end(), size_t{0});
    finder_.limit_work(budget_);
  }

  // `seed` decides which points are tried first.
  void run(uint64_t seed) {
    while (!open_.empty() && !finder_.is_spent()) {
      seed = digest_of(seed).low;
      std::swap(open_[seed % open_.size()], open_.back());
      const std::complex<double> dc = dcs_[open_.back()];
      const cycle_search::Cycle cycle = finder_.find(context_.in_plane(dc), static_cast<int64_t>(context_.setup.dwell));
      if (cycle.period > 0 && prove(open_.back(), cycle))
        spread(dc, cycle);
      else
        open_.pop_back();
    }
  }

 private:
  struct Disc {
    std::complex<double> center;
    double squared_radius;
  };

  static double squared(std::complex<double> z) { return cycle_search::norm_of(z); }

  // Tries the same cycle on the other points, from the nearest on.
  void spread(std::complex<double> from, const cycle_search::Cycle& cycle) {
    std::erase_if(open_, [this](size_t point) { return inside_[point] || is_covered(point); });
    std::ranges::sort(open_, {}, [&](size_t point) { return std::pair(squared(dcs_[point] - from), point); });
    size_t patience = kFailuresAllowed;
    for (const size_t point : open_) {
      if (is_covered(point) || prove(point, cycle)) {
        patience += 2;
      } else if (--patience == 0 || finder_.is_spent()) {
        break;
      }
    }
    std::erase_if(open_, [this](size_t point) { return inside_[point]; });
    discs_.clear();
  }

  bool prove(size_t point, const cycle_search::Cycle& cycle) {
    const double spare = finder_.inside_radius(context_.in_plane(dcs_[point]), cycle) - margin_;
    if (spare <= 0) return false;
    if (spare > 2) discs_.push_back({dcs_[point], squared(context_.setup.dc_step * std::min(spare, 0x1p40))});
    accept(point);
    return true;
  }

  // Only the latest discs are near.
  bool is_covered(size_t point) {
    constexpr size_t kLatestDiscs = 32;
    const auto latest = std::span(discs_).last(std::min(kLatestDiscs, discs_.size()));
    const auto holds = [&](const Disc& disc) { return squared(dcs_[point] - disc.center) < disc.squared_radius; };
    if (std::ranges::none_of(latest, holds)) return false;
    accept(point);
    return true;
  }

  // A point would probably have taken as much work again as it has so far.
  void accept(size_t point) {
    inside_[point] = true;
    finder_.limit_work(budget_ += point_worth_);
  }

  Finder& finder_;
  const BatchContext& context_;
  std::span<const std::complex<double>> dcs_;
  double margin_, budget_, point_worth_;
  std::vector<bool>& inside_;
  std::vector<size_t> open_;  // The points that are yet to be tried.
  std::vector<Disc> discs_;
};

}  // namespace

InteriorProof prove_inside(const BatchContext& context, std::span<const std::complex<double>> dcs, double margin,
                           double work, const Task& task) {
  assert(context.varies_holomorphically);
  InteriorProof proof{.inside = std::vector<bool>(dcs.size())};
  if (dcs.empty()) return proof;
  proof.work = with_cycle_finder(context, context.setup.plain, task, [&](auto& finder) {
    Prover(finder, context, dcs, margin, work, proof.inside).run(static_cast<uint64_t>(work));
  });
  return proof;
}

}  // namespace plunge
