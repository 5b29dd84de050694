#include "sampler/point_array.h"

namespace plunge {

void PointArray::reset(bool is_floatexp, int tangents) {
  is_floatexp_ = is_floatexp;
  tangents_ = tangents;
  fields_ = kValues + (is_floatexp ? 4 : 2) * (1 + tangents);
  size_ = 0;
  capacity_ = std::max(rows_.size() / fields_ * kBlock, kSlack) - kSlack;
}

void PointArray::grow() {
  capacity_ = std::bit_ceil(std::max(size_, kSlack));
  rows_.resize((capacity_ + kSlack) / kBlock * fields_);
}

ComplexExp PointArray::value(size_t point, int which) const {
  const double* mantissa = at(point, kValues + 2 * which);
  if (!is_floatexp_) return {mantissa[0], mantissa[kBlock]};
  const double* exponent = mantissa + 2 * kBlock * (1 + tangents_);
  return {{mantissa[0], static_cast<int64_t>(exponent[0])}, {mantissa[kBlock], static_cast<int64_t>(exponent[kBlock])}};
}

void PointArray::set_value(size_t point, int which, const ComplexExp& value) {
  double* mantissa = at(point, kValues + 2 * which);
  mantissa[0] = is_floatexp_ ? value.re.mantissa() : value.re.to_double();
  mantissa[kBlock] = is_floatexp_ ? value.im.mantissa() : value.im.to_double();
  if (is_floatexp_) {
    double* exponent = mantissa + 2 * kBlock * (1 + tangents_);
    exponent[0] = static_cast<double>(value.re.exponent());
    exponent[kBlock] = static_cast<double>(value.im.exponent());
  }
  if (which == 0) *at(point, kSize) = std::max(size_key(abs(value.re)), size_key(abs(value.im)));
}

void PointArray::push_converted(const PointArray& from, size_t point) {
  resize(size_ + 1);
  for (size_t field = 0; field < kSize; ++field) *at(size_ - 1, field) = *from.at(point, field);
  for (int which = 0; which <= tangents_; ++which) set_value(size_ - 1, which, from.value(point, which));
}

void PointArray::absorb(PointArray& from) {
  if (from.size_ > size_) std::swap(*this, from);
  // Single points fill up the last block; whole blocks follow.
  while (!from.empty() && size_ % kBlock != 0) push(from, --from.size_);
  const size_t first_row = size_ / kBlock * fields_;
  resize(size_ + from.size_);
  std::copy_n(from.rows_.data(), (from.size_ + kBlock - 1) / kBlock * fields_, rows_.data() + first_row);
  from.size_ = 0;
}

}  // namespace plunge
