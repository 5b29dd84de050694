#include "iterate/sampler/tail_recorder.h"

#include <cstring>
#include <numbers>

#include "iterate/sampler/cycles.h"

namespace plunge {
namespace {

constexpr int kLastRow = TailBlock::kRows - 1, kFirstTailRow = TailBlock::kRows - kTailSteps;
// Under a high power the escaping z is huge. No term changes visibly past this size, and squares still fit.
constexpr double kLargestLastZ = 0x1p30;

float turns(std::complex<double> z) {
  const auto angle = static_cast<float>(std::arg(z) / (2 * std::numbers::pi) + (z.imag() < 0 ? 1 : 0));
  return angle >= 0 && angle < 1 ? angle : 0;
}

}  // namespace

void TailRecorder::begin(const Formula& formula, const BatchContext& context, const Results& results) {
  begin_with_whole_tails(formula, context, results);
  if (wants_tails_) waypoints_.resize(kSlots * slot_stride());
}

void TailRecorder::begin_with_whole_tails(const Formula& formula, const BatchContext& context, const Results& results) {
  context_ = &context;
  results_ = results;
  wants_tails_ = !(results.channels & kTailChannels).empty();
  count_lag_ = formula.count_lag();
  first_term_ = formula.julia ? 1 : 2;  // The first step of a Mandelbrot set just gives c.
  may_overwrite_ = formula.perturbable() && (context.setup.plain || formula.largest_power() == 2);
  ++pass_;
  escapes_.resize(results.counts.size());
  blocks_.resize(formula.phases());
  for (size_t phase = 0; phase < blocks_.size(); ++phase) {
    blocks_[phase].size = blocks_[phase].first_row = 0;
    blocks_[phase].last_phase = static_cast<int>(phase);
  }
}

void TailRecorder::note_waypoints(const PointArray& points, const Checkpoint& checkpoint) {
  if (!wants_tails_) return;
  // In plain doubles: g++ passes a complex number through the stack, which stalls every turn of the loop.
  const double re = checkpoint.z.re.to_double(), im = checkpoint.z.im.to_double();
  if (may_overwrite_ && !points.is_floatexp()) return overwrite_waypoints(points, checkpoint.index, re, im);
  const uint32_t pass = pass_;
  for (size_t point = 0; point < points.size(); ++point) {
    const int64_t step = static_cast<int64_t>(*points.at(point, PointArray::kStart)) + checkpoint.index;
    Waypoint& slot = waypoint(points.id(point), step / kSpan);
    if (slot.pass == pass && slot.step / kSpan == static_cast<uint32_t>(step) / kSpan) continue;
    slot = {re + *points.at(point, PointArray::kValues), im + *points.at(point, PointArray::kValues + 1),
            static_cast<uint32_t>(step), pass};
    if (!points.is_floatexp()) continue;
    const ComplexExp d = points.value(point, 0);
    slot.re = re + d.re.to_double();
    slot.im = im + d.im.to_double();
  }
}

// Twice as fast as asking what each slot holds. Where runs are long, a point seldom notes two waypoints in one span.
// If it does, and so loses the start of its tail, the second pass makes up for that.
void TailRecorder::overwrite_waypoints(const PointArray& points, int64_t index, double re, double im) {
  constexpr size_t kBlock = PointArray::kBlock;
  Waypoint* const slots = waypoints_.data();
  const size_t stride = slot_stride(), size = points.size();
  const uint32_t pass = pass_;
  for (size_t first = 0; first < size; first += kBlock) {
    const double* fields = points.at(first);
    for (const double* end = fields + std::min(kBlock, size - first); fields != end; ++fields) {
      const auto step = static_cast<uint64_t>(static_cast<int64_t>(fields[PointArray::kStart * kBlock]) + index);
      const auto id = static_cast<int64_t>(fields[PointArray::kId * kBlock]);
      slots[step / kSpan % kSlots * stride + id] = {re + fields[PointArray::kValues * kBlock],
                                                    im + fields[(PointArray::kValues + 1) * kBlock],
                                                    static_cast<uint32_t>(step), pass};
    }
  }
}

void TailRecorder::note_escapes(const PointArray& finished) {
  const KernelSetup& setup = context_->setup;
  for (size_t point = 0; point < finished.size(); ++point) {
    escapes_[finished.id(point)] = {.z = finished.offset(point),
                                    .c = setup.c + finished.dc(point) * power_of_two(setup.unit),
                                    .step = *finished.at(point, PointArray::kStart)};
  }
}

Patch TailRecorder::write(const Patch& patch) {
  Patch rest{.center = patch.center, .radius = patch.radius, .x = {}, .y = {}, .id = {}};
  for (size_t i = 0; i < patch.id.size(); ++i) {
    const auto id = static_cast<size_t>(patch.id[i]);
    if (!std::isfinite(results_.counts[id])) continue;
    if (results_.channels.has(Channel::kEscapeAngle)) results_.plane(Channel::kEscapeAngle)[id] = turns(escapes_[id].z);
    if (!wants_tails_) continue;
    if (lay_out(id, static_cast<int64_t>(escapes_[id].step))) {
      add_to_block(id);
    } else {
      TailBlock& block = block_of(id);
      for (TailBlock::Row& row : block.re) row[block.size] = NAN;
      rest.add(patch, i);
    }
  }
  flush();
  return rest;
}

void TailRecorder::align(PointArray& points) const {
  for (size_t point = 0; point < points.size(); ++point)
    *points.at(point, PointArray::kStart) += kAlignedEscape - escapes_[points.id(point)].step;
}

// Where counts are chaotic, the second pass may have gone another way. The terms that it lacks then do not count.
void TailRecorder::write_second_pass(const Patch& patch) {
  for (const double id : patch.id) {
    lay_out(static_cast<size_t>(id), static_cast<int64_t>(kAlignedEscape));
    add_to_block(static_cast<size_t>(id));
  }
  flush();
}

void TailRecorder::write_whole_tail(size_t id, const Escape& escape,
                                    std::span<const std::complex<double>, kTailSteps - 1> earlier) {
  escapes_[id] = escape;
  if (results_.channels.has(Channel::kEscapeAngle)) results_.plane(Channel::kEscapeAngle)[id] = turns(escape.z);
  if (!wants_tails_) return;
  TailBlock& block = block_of(id);
  block.first_row = kFirstTailRow;
  block.first_term[block.size] = std::max<double>(kFirstTailRow, kLastRow + first_term_ - escape.step);
  for (size_t age = 0; age < earlier.size(); ++age) {
    block.re[kLastRow - 1 - age][block.size] = earlier[age].real();
    block.im[kLastRow - 1 - age][block.size] = earlier[age].imag();
  }
  add_to_block(id);
}

void TailRecorder::flush() {
  for (TailBlock& block : blocks_) flush(block);
}

void TailRecorder::save(ByteWriter& writer) const {
  writer.put(pass_);
  writer.put_all(std::span(escapes_));
  if (wants_tails_) writer.put_all(std::span(waypoints_));
}

void TailRecorder::restore(ByteReader& reader) {
  pass_ = reader.get<uint32_t>();
  reader.get_all(std::span(escapes_));
  // Those of other batches could pass for later ones, now that the passes count from elsewhere.
  if (!wants_tails_) waypoints_.clear();
  reader.get_all(std::span(waypoints_));
}

// Puts a point's waypoints in the block's next column, from the latest back. Returns whether they cover its tail.
bool TailRecorder::lay_out(size_t id, int64_t last_step) {
  TailBlock& block = block_of(id);
  const int column = block.size;
  if (column == 0) {
    // NaNs. The rows before the first were never written.
    std::memset(block.re[block.first_row], 0xff, (TailBlock::kRows - block.first_row) * sizeof(TailBlock::Row));
    block.first_row = kLastRow;
  }
  const auto first_term = static_cast<int>(std::max<double>(kFirstTailRow, kLastRow + first_term_ - escapes_[id].step));
  int covered_from = kLastRow;
  const int64_t last_span = last_step / kSpan;
  for (int64_t span = last_span; span > last_span - kSlots && span >= 0 && covered_from > first_term; --span) {
    const Waypoint& known = waypoint(id, span);
    const uint32_t steps_back = static_cast<uint32_t>(last_step) - known.step;
    if (known.pass != pass_ || steps_back == 0 || steps_back > kLastRow || (last_step - steps_back) / kSpan != span)
      continue;
    const int row = kLastRow - static_cast<int>(steps_back);
    if (covered_from - row > TailBlock::kLongestGap) break;
    block.re[row][column] = known.re;
    block.im[row][column] = known.im;
    covered_from = row;
  }
  block.first_row = std::min(block.first_row, covered_from);
  block.first_term[column] = std::max(first_term, covered_from);
  return covered_from <= first_term;
}

double TailRecorder::last_age(size_t id) const {
  const FormulaLines& lines = *context_->setup.lines;
  const auto step = static_cast<int64_t>(escapes_[id].step);
  const double lead = lines.count_lead(step - 1), width = 1 + lines.count_lead(step) - lead;
  return std::clamp((results_.counts[id] - escapes_[id].step + count_lag_ - lead) / std::max(width, 1e-9), 0.0, 1.0);
}

void TailRecorder::add_to_block(size_t id) {
  TailBlock& block = block_of(id);
  const int column = block.size++;
  const Escape& escape = escapes_[id];
  const std::complex<double> z = escape.z * std::min(1.0, kLargestLastZ / taxicab(escape.z));
  block.re[kLastRow][column] = z.real();
  block.im[kLastRow][column] = z.imag();
  block.c_re[column] = escape.c.real();
  block.c_im[column] = escape.c.imag();
  block.last_age[column] = last_age(id);
  block.id[column] = id;
  if (block.size == TailBlock::kPoints) flush(block);
}

void TailRecorder::flush(TailBlock& block) {
  if (block.size == 0) return;
  context_->kernels.replay_tails(context_->setup, block);
  context_->kernels.write_tail_statistics(block, results_);
  block.size = 0;
}

}  // namespace plunge
