#include "scene/plan/probe.h"

#include <numbers>
#include <utility>

#include "core/base/bytes.h"
#include "iterate/sampler/skewed.h"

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
// Where points stay undecided, probing gives up after this much work, or at that dwell.
constexpr double kMostCountedSeconds = 3;
constexpr int64_t kLargestAutoDwell = kFirstDwell << 32;
// Where points do escape, it is this many times as patient.
constexpr double kPatienceWithEscapes = 20;
// Where none has, it tries as long again with a few scouts. They miss the rarer late escapes, and so ask for a margin.
constexpr size_t kScouts = 64;
constexpr double kScoutMargin = 4;
// It also gives up where the reference orbit would grow past this length, or past that much work if it only creeps.
// A short orbit is always allowed.
constexpr int64_t kLongestProbingOrbit = int64_t{1} << 36, kShortProbingOrbit = 16'000'000;
constexpr double kMostCreepingSeconds = 8;
constexpr int64_t kDwellGrowth = 4;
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
  lattice.batch.on_processor = true;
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
  Patch undecided = patch.emptied();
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

// Whether the dwell may rise again, as far as the reference orbit goes.
bool orbit_allows_more(Sampler& sampler, const Batch& batch) {
  if (batch.dwell < kShortProbingOrbit) return true;
  const OrbitOutlook orbit = sampler.orbit_outlook(batch);
  if (!orbit.is_growing) return true;
  const int64_t steps = batch.dwell * kDwellGrowth;
  return steps <= kLongestProbingOrbit &&
         (!orbit.creeps || static_cast<double>(steps) * orbit.seconds_per_step <= kMostCreepingSeconds);
}

// Follows the points of one view to ever higher dwells.
class Prober {
 public:
  Prober(const Frame& frame, Size shape, Sampler& sampler, const Task& task)
      : frame_(frame), sampler_(sampler), task_(task), lattice_(lay_out(frame.view, shape)) {
    lattice_.batch.patches = {&lattice_.patch};
    lattice_.batch.dwell = frame.dwell != kAutomatic ? frame.dwell : kFirstDwell * 16;
    counts_.resize(lattice_.patch.id.size());
  }

  Survey::Probe measure() {
    const bool is_chaotic = frame_.formula.has_abs() || frame_.formula.power < 0;
    double needed = follow(is_chaotic ? kUnnoticedInChaos : kUnnoticed);
    if (needed == 0 && ran_out_of_work_ && !is_chaotic) needed = send_scouts();
    Survey::Probe probe{.dwell = frame_.dwell != kAutomatic ? frame_.dwell : static_cast<int64_t>(needed)};
    if (escaped_.size() <= kUnnoticed) return probe;
    const auto tenth = [this](size_t tenths) { return escaped_[escaped_.size() * tenths / 10]; };
    probe.usual_count = tenth(5);
    probe.cycle = std::max(kShortestCycle, (tenth(9) - tenth(1)) / kCyclesInView);
    return probe;
  }

 private:
  // Returns the dwell within which all but `unnoticed` of the escapes happened, or 0 if there were no more than that.
  double follow(size_t unnoticed) {
    Batch& batch = lattice_.batch;
    for (double needed = 0, seconds = 0;; batch.dwell *= kDwellGrowth) {
      seconds += sample_skewed(sampler_, batch, frame_.view.plane_skew(), {counts_}, task_);
      sort_out(lattice_.patch, counts_, escaped_);
      if (escaped_.size() > unnoticed) needed = escaped_[escaped_.size() - 1 - unnoticed] + frame_.formula.count_lag();
      const bool settled = lattice_.patch.id.size() <= kUnnoticed / 2 ||
                           (needed > 0 && static_cast<double>(batch.dwell) >= kLookAhead * needed);
      if (frame_.dwell != kAutomatic || settled || batch.dwell >= kLargestAutoDwell ||
          !orbit_allows_more(sampler_, batch))
        return needed;
      ran_out_of_work_ = seconds > kMostCountedSeconds * (needed > 0 ? kPatienceWithEscapes : 1);
      if (ran_out_of_work_) return needed;
    }
  }

  double send_scouts() {
    const Patch all = std::exchange(lattice_.patch, lattice_.patch.emptied());
    const size_t scouts = std::min(kScouts, all.id.size());
    for (size_t scout = 0; scout < scouts; ++scout) {
      // Staggered, so that they do not line up in a column.
      const size_t point = scout * all.id.size() / scouts + scout * 7 % (all.id.size() / scouts);
      lattice_.patch.x.push_back(all.x[point]);
      lattice_.patch.y.push_back(all.y[point]);
      lattice_.patch.id.push_back(all.id[point]);
    }
    lattice_.batch.dwell *= kDwellGrowth;
    return kScoutMargin * follow(0);
  }

  const Frame& frame_;
  Sampler& sampler_;
  const Task& task_;
  Lattice lattice_;  // Its patch holds the points that are undecided.
  std::vector<double> counts_, escaped_;
  bool ran_out_of_work_ = false;
};

// Whether a probe needed neither scouts nor a long orbit.
bool is_short(const Frame& frame, const Survey::Probe& probe) {
  return frame.dwell != kAutomatic ||
         (probe.dwell > 0 && kLookAhead * static_cast<double>(probe.dwell) <= kShortProbingOrbit);
}

}  // namespace

int64_t round_up_dwell(double needed) {
  int64_t dwell = kFirstDwell;
  while (static_cast<double>(dwell) < needed) dwell *= 2;
  return dwell;
}

Survey::Probe probe_view(const Frame& frame, Size shape, Samplers& samplers, const Task& task) {
  const std::shared_ptr<Sampler> sampler = samplers.get(frame.formula, frame.view);
  const StoredKey key = sampler->processor_key().derived([&](const Digest& counts) {
    return digest_of("probe", kRecordVersion, counts, frame.view, frame.dwell,
                     static_cast<double>(shape.width) / shape.height);
  });
  // A long probe under that key may be one that gave up early.
  const StoredKey long_key = key.derived([](const Digest& usual) { return digest_of("long probe", usual); });
  const auto is_sound = [&](std::string_view record) {
    const int64_t found = std::max(kFirstDwell, ByteReader(record).get<Survey::Probe>().dwell);
    const int64_t reached =
        frame.dwell != kAutomatic ? frame.dwell : static_cast<int64_t>(kLookAhead * static_cast<double>(found));
    return sampler->sound_older_dwell(frame.view.radius / (32 * frame.view.skew.longest()), {}, reached, task) >=
           reached;
  };
  BlobStore* store = samplers.store();
  if (const auto record = key.find_in(store, is_sound)) {
    if (const auto probe = ByteReader(*record).get<Survey::Probe>(); is_short(frame, probe)) return probe;
  }
  if (const auto record = long_key.find_in(store, is_sound)) return ByteReader(*record).get<Survey::Probe>();
  const Survey::Probe probe = Prober(frame, shape, *sampler, task).measure();
  if (store != nullptr) {
    ByteWriter writer;
    writer.put(probe);
    store->put((is_short(frame, probe) ? key : long_key).own(), writer.bytes(), 0);
  }
  return probe;
}

}  // namespace plunge
