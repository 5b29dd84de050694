#include "iterate/orbit/bla_builder.h"

#include <cassert>
#include <numbers>

#include "iterate/orbit/exact_folds.h"

namespace plunge {
namespace {

constexpr int64_t kShortestBla = 8;
constexpr int kMostParts = 4;

// Gives a BLA its terms, and the radius that goes with them. Its first step is from a value of size z.
void add_terms(const NonlinearTerms& terms, FloatExp z, Bla& bla) {
  // Points are measured by their larger part. An offset r becomes (2z + r) r at most.
  const FloatExp limit = kLargestNonlinearity / terms.bound;
  bla.radius = limit / ((sqrt(z * z + limit) + z) * std::numbers::sqrt2);
  bla.has_terms = true;
  bla.term_exponent = terms.bound.exponent();
  double scale = 1;
  for (size_t i = 0; i < terms.terms.size(); ++i)
    bla.terms[i] = std::complex<float>(terms.terms[i] * (scale *= terms.bound.mantissa()));
}

}  // namespace

BlaBuilder::BlaBuilder(const FormulaLines& lines, BlaTable& table, const Checkpoint& start, size_t first_id,
                       size_t id_stride)
    : lines_(lines), table_(table), first_id_(first_id), id_stride_(id_stride), sizes_{abs(start.z)}, longest_bla_{-1} {
  assert(table.checkpoints.empty() && table.blas.empty());
  table_.checkpoints.push_back(start);
}

void BlaBuilder::append(const LinearSpan& span, const Checkpoint& end, const std::optional<NonlinearTerms>& terms) {
  assert(end.index > table_.checkpoints.back().index && end.shortest_bla < 0);
  const size_t from = table_.checkpoints.size() - 1;
  table_.checkpoints.push_back(end);
  sizes_.push_back(abs(end.z));
  longest_bla_.push_back(-1);
  const Group part{.from = from, .to = from + 1, .span = span, .terms = terms};
  add_bla(part);
  promote(part);
}

void BlaBuilder::finish() {
  const Group* tail = nullptr;
  for (std::optional<Group>& group : open_) {
    if (!group) continue;
    if (tail != nullptr) absorb(*group, *tail);
    add_bla(*group);
    tail = &*group;
  }
  open_.clear();
}

// Adds `part` to the open group of the lowest level. Each group that this closes becomes a part of the level above.
void BlaBuilder::promote(Group part) {
  for (size_t level = 0;; ++level) {
    if (level == open_.size()) open_.emplace_back();
    std::optional<Group>& group = open_[level];
    if (group) {
      absorb(*group, part);
    } else {
      group = Group{.from = part.from, .to = part.to, .span = part.span, .terms = part.terms};
    }
    const bool closed = is_closed(*group, level);
    // Two parts are worth a BLA even if their group goes on: the next part may be far less linear.
    if (closed || group->parts == 2) add_bla(*group);
    if (!closed) return;
    part = *group;
    group.reset();
  }
}

void BlaBuilder::absorb(Group& group, const Group& part) const {
  assert(group.to == part.from);
  // A span across zero itself has no radius, and makes no BLA.
  if (group.terms && part.terms && !sizes_[part.from].is_zero())
    group.terms = joined(*group.terms, group.span.a.as_complex(), table_.checkpoints[part.from].z, *part.terms);
  const Checkpoint& joint = table_.checkpoints[part.from];
  group.span = joined(group.span, LinearStep::at(lines_.at(joint.index), joint.z), part.span);
  group.closest_joint = std::min(group.closest_joint, sizes_[part.from]);
  group.to = part.to;
  ++group.parts;
}

bool BlaBuilder::is_closed(const Group& group, size_t level) const {
  const FloatExp twice_end = sizes_[group.to] * 2;
  if (group.parts > 1) return group.parts == kMostParts || twice_end < group.closest_joint;
  // A lone part that ends at a closer pass moves up as it is, unless that would only add a level.
  const bool is_top = level + 1 == open_.size();
  return !is_top && twice_end < sizes_[group.from];
}

void BlaBuilder::add_bla(const Group& group) {
  Checkpoint& from = table_.checkpoints[group.from];
  const LinearSpan& span = group.span;
  const size_t target = first_id_ + group.to * id_stride_;
  int32_t& longest = longest_bla_[group.from];
  if (table_.checkpoints[group.to].index - from.index < kShortestBla || span.d_radius.is_zero()) return;
  if (longest >= 0 && table_.blas[longest].target >= target) return;
  if (sizes_[group.to] > kEscapeRadius / 16) return;  // Nothing may escape within a BLA.
  if (needs_exact_folds(lines_.at(from.index), from.z)) return;
  const auto added = static_cast<int32_t>(table_.blas.size());
  (longest >= 0 ? table_.blas[longest].longer : from.shortest_bla) = added;
  longest = added;
  Bla& bla = table_.blas.emplace_back(
      Bla{.reach = std::min(span.dc_radius, span.d_radius), .target = target, .a = span.a, .b = span.b});
  if (group.terms) {
    add_terms(*group.terms, sizes_[group.from], bla);
  } else {
    bla.radius = radius_before_step(sizes_[group.from], lines_.at(from.index).degree(), span.d_radius);
  }
  if (table_.checkpoints[group.to].index - from.index >= kLongBla)
    from.long_bla_radius = std::max(from.long_bla_radius, bla.radius.to_double());
}

}  // namespace plunge
