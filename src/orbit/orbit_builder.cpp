#include "orbit/orbit_builder.h"

#include <fmt/format.h>

#include "base/bytes.h"
#include "base/machine.h"

namespace plunge {
namespace {

constexpr int kRecordVersion = 1;
// The orbit ends where the deepest view has spread to 1/64 of |Z|. Rebasing there costs a point 6 of its 53 bits.
constexpr double kLargestRebaseLoss = 64;
// Crossing a Julia set's critical point raises an offset to the power. The least that matters is a pixel, which is
// about this many octaves below the radius.
constexpr int64_t kPixelOctaves = 12;
// Values, checkpoints and blas, with room for their vectors to grow.
constexpr int64_t kBytesPerStep = 96, kBytesPerStepOfHigherPowers = 224;

int64_t precision(const Formula& formula, FloatExp deepest) {
  const int64_t depth = std::max<int64_t>(0, -deepest.exponent());
  const int64_t bits = 80 + (formula.julia ? (depth + kPixelOctaves) * static_cast<int64_t>(formula.power) : depth);
  return (bits + 64) / 64 * 64 - 1;  // MPFR has faster code for one bit short of whole limbs.
}

// About a hundredth of a second's work, so that stopping is prompt and little is computed past the dwell.
int64_t chunk_length(int64_t bits) { return std::clamp<int64_t>((int64_t{1} << 24) / bits, 4, 8192); }

}  // namespace

OrbitBuilder::OrbitBuilder(const Formula& formula, const Point& anchor, FloatExp deepest, Start start,
                           const OrbitStorage& resources)
    : formula_(formula),
      deepest_(deepest),
      start_(start),
      resources_(resources),
      bits_(precision(formula, deepest)),
      id_(digest_of("orbit", kRecordVersion, formula, anchor, deepest, start)),
      escaping_norm_(
          4 * std::max(4.0, std::norm(BigComplex::of(formula.julia.value_or(anchor), 53).to_floatexp().over(1)))),
      step_(formula, BigComplex::of(formula.julia.value_or(anchor), bits_)),
      z_(BigComplex::of(start == Start::kAnchor ? anchor : Point(), bits_)),
      builder_(formula, z_.to_floatexp()) {}

void OrbitBuilder::extend(int64_t dwell, const Task& task) {
  while (!covers(dwell)) {
    task.check();
    check_memory(dwell);
    if (!load_chunk()) compute_chunk();
    if (++chunks_ > 8)
      task.report("reference orbit", static_cast<double>(orbit().z.size()) / static_cast<double>(dwell));
  }
}

// A record holds a count, that many values, and the last of them in full.
bool OrbitBuilder::load_chunk() {
  const auto record = resources_.store != nullptr ? resources_.store->get(chunk_key()) : std::nullopt;
  if (!record) return false;
  ByteReader reader(*record);
  std::vector<ComplexExp> values(reader.get<uint32_t>());
  reader.get_all(std::span(values));
  z_.re = Big::from_hex(std::string(reader.get_text()), bits_);
  z_.im = Big::from_hex(std::string(reader.get_text()), bits_);
  for (const ComplexExp& z : values)
    if (!orbit().complete) accept(z);
  return true;
}

void OrbitBuilder::compute_chunk() {
  std::vector<ComplexExp> values;
  while (std::ssize(values) < chunk_length(bits_) && !orbit().complete) {
    step_(z_);
    accept(values.emplace_back(z_.to_floatexp()));
  }
  constexpr int64_t kChunksNotWorthKeeping = 16;
  if (resources_.store == nullptr || chunks_ < kChunksNotWorthKeeping) return;
  ByteWriter writer;
  writer.put(static_cast<uint32_t>(values.size()));
  writer.put_all(std::span(values));
  writer.put_text(z_.re.to_hex());
  writer.put_text(z_.im.to_hex());
  resources_.store->put(chunk_key(), writer.bytes(), 0);
}

void OrbitBuilder::accept(const ComplexExp& z) {
  // An escaping value is left out: points that do not follow it would lose their digits to its size.
  const bool escapes = orbit().z.size() > 1 && !(std::norm(z.over(1)) <= escaping_norm_);
  if (escapes || (builder_.append(z) && has_served_its_purpose())) builder_.complete();
}

// Rebasing at the end of the orbit is exact but for the rounding of Z + d, so the orbit may end as soon as offsets are
// not much smaller than Z. Beside a minibrot that is after one period. It also ends once it is plainly inside the set.
bool OrbitBuilder::has_served_its_purpose() const {
  const BlaBuilder::Span& whole = builder_.whole();
  const LinearMap next = builder_.derivative_at(whole.to);
  const FloatExp least_raised = FloatExp::exp2((deepest_.log2() - kPixelOctaves) * formula_.power);
  FloatExp spread, contraction = (next * whole.a).norm();
  if (!formula_.julia) {
    spread = (whole.a + whole.b).least_stretch() * deepest_;
  } else if (start_ == Start::kCriticalPoint) {
    spread = whole.a.least_stretch() * least_raised;
  } else {
    const LinearMap first = builder_.derivative_at(0);
    spread = std::max((whole.a * first).least_stretch() * deepest_, whole.a.least_stretch() * least_raised);
    contraction = contraction / least_raised;
  }
  return spread * kLargestRebaseLoss >= abs(orbit().checkpoints.back().z) ||
         has_settled(contraction, orbit().checkpoints.back().index);
}

// Most orbits end long before the dwell, and nothing tells that in advance. So an orbit that could outgrow the memory
// gets a few seconds to end by itself before it is refused.
void OrbitBuilder::check_memory(int64_t dwell) const {
  constexpr int64_t kChunksOfGrace = 512, kChunksBetweenChecks = 64;
  if (chunks_ == 0 || chunks_ % kChunksBetweenChecks != 0) return;
  const auto per_step = static_cast<double>(formula_.power > 2 ? kBytesPerStepOfHigherPowers : kBytesPerStep);
  const double needed = per_step * static_cast<double>(dwell), held = per_step * static_cast<double>(orbit().z.size());
  const double allowed =
      resources_.memory > 0 ? static_cast<double>(resources_.memory) : static_cast<double>(usable_memory()) + held / 2;
  if (needed <= allowed || (chunks_ < kChunksOfGrace && held < allowed / 2)) return;
  throw std::runtime_error(fmt::format(
      "a reference orbit of {} iterations needs {:.1f} GiB of memory, but {:.1f} GiB is available; name a lower dwell",
      dwell, needed / 0x1p30, allowed / 0x1p30));
}

}  // namespace plunge
