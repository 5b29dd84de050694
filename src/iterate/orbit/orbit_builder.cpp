#include "iterate/orbit/orbit_builder.h"

#include <fmt/format.h>

#include <cassert>

#include "core/base/machine.h"

namespace plunge {
namespace {

// Each step errs by a few times 2^-kGuardBits of the deepest view's spread. A point a pixel away from the anchor rounds
// its own offset by 2^-65 of that.
constexpr int64_t kGuardBits = 72;
constexpr int64_t kShortestUsualPage = 2048, kLongestUsualPage = int64_t{1} << 18;
// The cache of pages, and the values that are kept, may take these, or a quarter of the memory each if that is less.
constexpr int64_t kLargestPageCache = int64_t{576} << 20, kMostKeptValues = int64_t{192} << 20;
// Points are rebased to the start of the orbit, and so read its early pages most. Those keep their values, however
// cheap their steps are, up to one part in this many of all kept values.
constexpr int64_t kEarlyValuesDivisor = 12;
// In counted seconds: pages whose steps are dearer than the first keep their values, a chunk holds the second, and
// orbits are stored and report their progress from the third on.
constexpr double kDearStep = 4e-7, kChunkSeconds = 0.02, kSecondsNotWorthStoring = 0.05;
// With steps as dear as this, progress is reported within a page too.
constexpr double kStepWorthReporting = 1e-4;

// Roughly, and the same on every machine.
double seconds_per_step(const Formula& formula, int64_t bits) {
  const double words = static_cast<double>(bits) / 64;
  const double square = 2e-8 + std::min(3e-10 * words * words, 6e-9 * std::pow(words, 1.5));
  return formula.power == 2 ? square : (2e-7 + 3 * square) * std::log2(formula.largest_power());
}

// The precision of release 1.0.0, which fixes the length of its chunks.
int64_t release1_bits(int64_t bits) { return (bits - kGuardBits + 80 + 64) / 64 * 64 - 1; }

// Past this an orbit only grows, although each line that merely adds c may take it back by as much.
double escaping_norm(const FormulaLines& lines, const BigComplex& c) {
  const auto sums = static_cast<double>(1 + std::ranges::count(lines, 1, &FormulaLine::degree));
  return 4 * std::max(4.0, std::norm(c.to_floatexp().over(1) * sums));
}

void note_exact_folds(const OrbitIterator& iterator, PageValues& values) {
  if (std::vector<FloatExp> parts = iterator.exact_folds(); !parts.empty())
    values.exact_folds.emplace(values.steps(), std::move(parts));
}

int64_t cache_bytes(int64_t memory) { return std::min(kLargestPageCache, memory / 4); }
int64_t kept_bytes(int64_t memory) { return std::min(kMostKeptValues, memory / 4); }

// Decides where a page ends. BLAs are at their best between close passes (bla_builder.h), so a page that has its usual
// length ends at a pass about as close as any within it, and one that is much closer still ends a page early.
class PageCut {
 public:
  PageCut(int64_t first_index, std::complex<double> first)
      : usual_(std::clamp(static_cast<int64_t>(std::sqrt(first_index)), kShortestUsualPage, kLongestUsualPage)),
        first_(first_index == 0 ? 1 : size_of(first)) {}

  int64_t longest() const { return 4 * usual_; }
  bool ends_at(int64_t steps, std::complex<double> z) {
    const double size = size_of(z);
    if (size > 2 * closest_) return steps == longest();
    if (steps >= usual_ || (steps >= usual_ / 16 && 2 * size < std::min(closest_, first_))) return true;
    closest_ = std::min(closest_, size);
    return false;
  }

 private:
  static double size_of(std::complex<double> z) { return std::abs(z.real()) + std::abs(z.imag()); }

  int64_t usual_;
  double first_, closest_ = HUGE_VAL;
};

}  // namespace

OrbitBuilder::OrbitBuilder(const Formula& formula, const Point& anchor, FloatExp deepest, Start start,
                           const OrbitStorage& storage)
    : formula_(formula),
      lines_(formula.lines()),
      store_(storage.store),
      memory_(storage.memory > 0 ? storage.memory : usable_memory()),
      bits_(kGuardBits - EndFinder::least_offset(formula, deepest).exponent()),
      folds_late_(std::ranges::any_of(lines_, &FormulaLine::folds_late)),
      c_(formula.julia.value_or(anchor).to_big(release1_bits(bits_))),
      escaping_norm_(escaping_norm(lines_, c_)),
      next_{(start == Start::kAnchor ? anchor : Point()).to_big(release1_bits(bits_))},
      end_(formula_, deepest, next_.z.to_floatexp(), start == Start::kAnchor),
      orbit_([this](size_t number) { return build_page(number); }, cache_bytes(memory_)),
      blas_(lines_, orbit_.ends_, {.z = next_.z.to_floatexp()}, 0, kIdsPerPage) {
  const auto id_of = [&](int version) { return digest_of("orbit", version, formula, anchor, deepest, start); };
  id_ = id_of(kChunkVersion);
  // The earlier versions have no exact folds.
  if (store_ == nullptr || folds_late_) return;
  version2_id_ = id_of(2);
  release1_ = Release1Orbit::open(*store_, id_of(1), formula, c_, next_.z);
}

void OrbitBuilder::extend(int64_t dwell, const Task& task) {
  const double step_seconds = seconds_per_step(formula_, bits_);
  while (!covers(dwell)) {
    task.check();
    check_memory(dwell);
    const auto length = static_cast<double>(orbit_.length());
    const bool is_long = (length + kShortestUsualPage) * step_seconds >= kSecondsNotWorthStoring;
    if (is_long) report_progress(0, dwell, task);
    if (release1_) {
      take_release1_page();
    } else if (store_ == nullptr || !is_long || chunk_ || !load_chunk()) {
      compute_page(dwell, task);
    }
  }
}

OrbitOutlook OrbitBuilder::outlook() const {
  return {.is_growing = !orbit_.complete(), .creeps = creeps_, .seconds_per_step = seconds_per_step(formula_, bits_)};
}

void OrbitBuilder::report_progress(int64_t steps_into_page, int64_t dwell, const Task& task) const {
  const auto steps = static_cast<double>(orbit_.length() + steps_into_page);
  task.report("reference orbit", std::min(1.0, steps / static_cast<double>(dwell)));
}

int64_t OrbitBuilder::bytes() const {
  return value_bytes_ + waypoint_bytes_ +
         static_cast<int64_t>(orbit_.ends_.bytes() + sources_.size() * sizeof(PageSource));
}

// Opens a chunk for the pages that follow, if the store has none.
bool OrbitBuilder::load_chunk() {
  const Digest key = chunk_key(id_, orbit_.length(), next_);
  std::vector<PageRecord> pages;
  if (const auto chunk = store_->get(key)) {
    pages = read_chunk(*chunk, kChunkVersion);
  } else if (const auto older = version2_id_ ? store_->get(chunk_key(*version2_id_, orbit_.length(), next_)) : chunk) {
    pages = read_chunk(*older, 2);
  }
  if (pages.empty()) chunk_ = {.key = key, .bytes = {}, .seconds = 0};
  for (PageRecord& page : pages) accept(std::move(page));
  return !chunk_;
}

// Returns false if the orbit escaped. That value is left out: points that do not follow it would lose their digits to
// its size.
template <class Source, class BeforeStep>
bool OrbitBuilder::fill_page(Source& source, PageValues& values, const BeforeStep& before_step) const {
  PageCut cut(orbit_.length(), source.z());
  values.z.reserve(cut.longest() + 1);
  values.append(source);
  for (int64_t steps = 1; source.can_step(); ++steps) {
    before_step();
    source.step();
    const std::complex<double> z = source.z();
    const bool is_first = steps == 1 && orbit_.length() == 0;
    if (!(z.real() * z.real() + z.imag() * z.imag() <= escaping_norm_) && !is_first) return false;
    values.append(source);
    if (cut.ends_at(steps, z)) break;
  }
  return true;
}

void OrbitBuilder::compute_page(int64_t dwell, const Task& task) {
  OrbitIterator iterator(formula_, c_, bits_, next_, orbit_.length());
  PageValues values;
  const bool reports = seconds_per_step(formula_, bits_) >= kStepWorthReporting;
  const bool bounded = fill_page(iterator, values, [&] {
    task.check();
    if (reports) report_progress(values.steps(), dwell, task);
    if (folds_late_) note_exact_folds(iterator, values);
  });
  PageRecord page;
  if (values.steps() > 0 && !end_.summarise(values, page.summary) && bounded) page.next = iterator.waypoint();
  values.shorten(page.summary.steps);
  if (is_worth_storing(values)) page.values = std::make_shared<const PageValues>(values);
  if (chunk_) add_to_chunk(page);
  if (!page.values && value_bytes_ < kept_bytes(memory_) / kEarlyValuesDivisor)
    page.values = std::make_shared<const PageValues>(values);
  accept(std::move(page));
}

// Such pages have no waypoints, and so keep their values.
void OrbitBuilder::take_release1_page() {
  PageValues values;
  const bool bounded = fill_page(*release1_, values, [] {});  // It cannot go back, so it is not stopped midway.
  PageRecord page;
  if (values.steps() > 0 && !end_.summarise(values, page.summary) && bounded) page.next = Waypoint();
  if (page.next && !release1_->can_step()) page.next = release1_->waypoint();
  if (!page.next || !release1_->can_step()) release1_.reset();
  values.shorten(page.summary.steps);
  page.values = std::make_shared<const PageValues>(values);
  accept(std::move(page));
}

bool OrbitBuilder::is_worth_storing(const PageValues& values) const {
  const bool smaller_than_waypoint = values.steps() * static_cast<int64_t>(sizeof values.z[0]) <= bits_ / 4;
  const bool is_dear = seconds_per_step(formula_, bits_) >= kDearStep;
  return smaller_than_waypoint || (is_dear && value_bytes_ < kept_bytes(memory_));
}

void OrbitBuilder::add_to_chunk(const PageRecord& page) {
  Chunk& chunk = chunk_.value();
  chunk.bytes += write_page_record(page);
  chunk.seconds += static_cast<double>(page.summary.steps) * seconds_per_step(formula_, bits_);
  if (page.next && chunk.seconds < kChunkSeconds) return;
  const Chunk full = std::move(chunk);
  chunk_.reset();
  store_->put(full.key, full.bytes, 0);
}

void OrbitBuilder::accept(PageRecord page) {
  assert(!orbit_.complete());
  // An orbit that escapes just after a page's end leaves one with no steps.
  assert(page.summary.steps > 0 || (!page.next && orbit_.length() > 0));
  if (page.summary.steps > 0) {
    if (page.values) {
      value_bytes_ += static_cast<int64_t>(page.values->bytes());
      sources_.push_back({std::move(page.values), std::nullopt});
    } else {
      waypoint_bytes_ += (next_.z.re.bits() + next_.z.im.bits()) / 8 + 64;
      sources_.push_back({nullptr, std::move(next_)});
    }
    // Release 1.0.0 looked for settling at other places, and so may have seen it sooner, but not twice as soon.
    if (page.summary.settles_at > 0)
      first_hazard_ = std::min(first_hazard_, (orbit_.length() + page.summary.settles_at) / 2);
    if (page.summary.folds_at >= 0) first_hazard_ = std::min(first_hazard_, orbit_.length() + page.summary.folds_at);
    end_.append(page.summary);
    if (orbit_.length() < OrbitOutlook::kStepsToJudge) creeps_ = end_.stretch() < OrbitOutlook::kStepsToJudge;
    blas_.append(page.summary.span, {.index = orbit_.length() + page.summary.steps, .z = page.summary.last});
  }
  if (page.next) {
    next_ = std::move(*page.next);
  } else {
    blas_.finish();
    orbit_.complete_ = true;
  }
}

OrbitPage OrbitBuilder::build_page(size_t number) const {
  const PageSource& source = sources_[number];
  const int64_t first = orbit_.ends_.checkpoints[number].index, last = orbit_.ends_.checkpoints[number + 1].index;
  if (source.values) return OrbitPage::build(formula_, source.values, number, first);
  OrbitIterator iterator(formula_, c_, bits_, source.start.value(), first);
  const auto values = std::make_shared<PageValues>();
  values->z.reserve(last - first + 1);
  values->append(iterator);
  for (int64_t index = first; index < last; ++index) {
    if (folds_late_) note_exact_folds(iterator, *values);
    iterator.step(), values->append(iterator);
  }
  assert(values->exact(last - first) == orbit_.ends_.checkpoints[number + 1].z);
  return OrbitPage::build(formula_, values, number, first);
}

// Most orbits end long before the dwell, and nothing tells that in advance. So none is refused before it has really
// filled the memory. What it has computed by then is in the store.
void OrbitBuilder::check_memory(int64_t dwell) const {
  const int64_t held = bytes() + cache_bytes(memory_);
  if (held <= memory_) return;
  // Kept values are capped, except where they stand in for larger waypoints.
  const auto growing = static_cast<double>(bytes() - std::min(value_bytes_, kept_bytes(memory_)));
  const auto pages_up_to = [](double index) {
    constexpr double kShortest = kShortestUsualPage, kLongest = kLongestUsualPage;
    const double root = std::clamp(std::sqrt(index), kShortest, kLongest);
    return index / root + root - kShortest;
  };
  const double growth = pages_up_to(static_cast<double>(dwell)) / pages_up_to(static_cast<double>(orbit_.length()));
  const double needed = static_cast<double>(held) + growing * (growth - 1);
  throw std::runtime_error(
      fmt::format("the reference orbit has filled the {:.0f} MiB of memory that is available after {} iterations; to "
                  "reach the dwell of {} it may need up to {:.0f} MiB more",
                  static_cast<double>(memory_) / 0x1p20, orbit_.length(), dwell,
                  std::ceil((needed - static_cast<double>(memory_)) / 0x1p20)));
}

}  // namespace plunge
