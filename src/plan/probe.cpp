#include "plan/probe.h"

#include <numbers>

#include "base/bytes.h"
#include "sampler/sampler.h"

namespace plunge {
namespace {

constexpr int kRecordVersion = 1;
constexpr double kPoints = 2304;
// So many of them, 0.13%, may escape after the chosen dwell. Where orbits can be chaotic without escaping, points keep
// leaving at any dwell and the rest all cost the whole of it; there 0.35% may.
constexpr size_t kUnnoticed = 3, kUnnoticedInChaos = 8;
// A dwell is trusted once the points have been followed this many times as far.
constexpr double kLookAhead = 16;
constexpr int64_t kFirstDwell = 250;
// Where points stay undecided, probing gives up at the first of these.
constexpr int64_t kLongestProbingOrbit = 16'000'000, kLargestAutoDwell = kFirstDwell << 32;
constexpr double kMostCountedSeconds = 3;
// Where points do escape, it is this many times as patient.
constexpr double kPatienceWithEscapes = 20;
// The middle 80% of a view's counts span this many cycles, unless that makes a cycle shorter than the second.
constexpr double kCyclesInView = 1.5, kShortestCycle = 6;

struct Lattice {
  Batch batch;
  Patch patch;
};

Lattice lay_out(const View& view, Size shape) {
  const double aspect = std::clamp(static_cast<double>(shape.width) / shape.height, 1.0 / 64, 64.0);
  const int rows = static_cast<int>(std::lround(std::sqrt(kPoints / aspect)));
  const int columns = static_cast<int>(std::lround(rows * aspect));
  Lattice lattice;
  lattice.batch.center = view.offset;
  lattice.batch.step = plane_offset(view_transform(view.rotation)({1, 0}), view.radius * 2 / std::min(rows, columns));
  lattice.batch.radius = lattice.patch.radius = std::hypot(rows, columns) / 2;
  for (int row = 0; row < rows; ++row) {
    for (int column = 0; column < columns; ++column) {
      // Off centre, so that no row lies on an axis of symmetry.
      lattice.patch.x.push_back(column + 0.4 - columns / 2.0);
      lattice.patch.y.push_back(row + 0.3 - rows / 2.0);
      lattice.patch.id.push_back(static_cast<double>(lattice.patch.id.size()));
    }
  }
  return lattice;
}

// Moves the counts that escaped into `escaped`, and leaves in the patch the points that are still undecided.
void sort_out(Patch& patch, const std::vector<double>& counts, std::vector<double>& escaped) {
  Patch undecided{patch.center, patch.radius, {}, {}, {}};
  for (size_t i = 0; i < patch.id.size(); ++i) {
    const double count = counts[static_cast<size_t>(patch.id[i])];
    if (std::isfinite(count)) escaped.push_back(count);
    if (!std::isnan(count)) continue;
    undecided.x.push_back(patch.x[i]);
    undecided.y.push_back(patch.y[i]);
    undecided.id.push_back(patch.id[i]);
  }
  patch = std::move(undecided);
  std::ranges::sort(escaped);
}

Survey::Probe measure(const Moment& moment, Size shape, Sampler& sampler, const Task& task) {
  auto [batch, patch] = lay_out(moment.view, shape);
  batch.patches = {&patch};
  std::vector<double> counts(patch.id.size()), escaped;
  const size_t unnoticed = moment.formula.family.has_abs() || moment.formula.power < 0 ? kUnnoticedInChaos : kUnnoticed;
  double needed = 0, seconds = 0;
  for (batch.dwell = moment.dwell.value_or(kFirstDwell * 16);; batch.dwell *= 4) {
    seconds += sampler.sample(batch, {counts}, task);
    sort_out(patch, counts, escaped);
    if (escaped.size() > unnoticed) needed = escaped[escaped.size() - 1 - unnoticed] + moment.formula.count_lag();
    const bool settled =
        patch.id.size() <= kUnnoticed / 2 || (needed > 0 && static_cast<double>(batch.dwell) >= kLookAhead * needed);
    const bool hopeless = seconds > kMostCountedSeconds * (needed > 0 ? kPatienceWithEscapes : 1) ||
                          batch.dwell >= kLargestAutoDwell ||
                          (batch.dwell >= kLongestProbingOrbit && sampler.orbit_is_growing(batch));
    if (moment.dwell || settled || hopeless) break;
  }
  Survey::Probe probe{.dwell = moment.dwell.value_or(static_cast<int64_t>(needed))};
  if (escaped.size() <= kUnnoticed) return probe;
  const auto tenth = [&escaped](size_t tenths) { return escaped[escaped.size() * tenths / 10]; };
  probe.usual_count = tenth(5);
  probe.cycle = std::max(kShortestCycle, (tenth(9) - tenth(1)) / kCyclesInView);
  return probe;
}

}  // namespace

int64_t round_up_dwell(double needed) {
  int64_t dwell = kFirstDwell;
  while (static_cast<double>(dwell) < needed) dwell *= 2;
  return dwell;
}

Survey::Probe probe_view(const Moment& moment, Size shape, Samplers& samplers, const Task& task) {
  const std::shared_ptr<Sampler> sampler = samplers.get(moment.formula, moment.view);
  const StoredKey key = sampler->key().derived([&](const Digest& counts) {
    return digest_of("probe", kRecordVersion, counts, moment.view, moment.dwell.value_or(0),
                     static_cast<double>(shape.width) / shape.height);
  });
  BlobStore* store = samplers.store();
  if (const auto record = key.find_in(store)) return ByteReader(*record).get<Survey::Probe>();
  const Survey::Probe probe = measure(moment, shape, *sampler, task);
  if (store != nullptr) {
    ByteWriter writer;
    writer.put(probe);
    store->put(key.own(), writer.bytes(), 0);
  }
  return probe;
}

}  // namespace plunge
