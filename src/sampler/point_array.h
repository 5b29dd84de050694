#pragma once

#include <complex>
#include <cstdint>
#include <span>
#include <vector>

#include "numeric/floatexp.h"

namespace plunge {

// Points that stand at the same stop of a orbit, laid out for vector loads: blocks of eight lanes, field by field.
// A lane's arithmetic never depends on its neighbours, so lanes can be regrouped freely without changing a count.
class PointArray {
 public:
  static constexpr size_t kBlock = 8;
  // Kernels run whole groups of vectors, and so over this many unused lanes at most.
  static constexpr size_t kSlack = 8 * kBlock;

  enum Field : uint8_t {
    kDcRe,  // The offset of c, in the batch's unit.
    kDcIm,
    kStart,   // The iteration count less the index on the orbit.
    kId,      // Where the result goes.
    kSize,    // size_key() of the offset d.
    kValues,  // d and then its tangents, each as re and im. FloatExp lanes follow them with their exponents.
  };

  // Empties the lanes and keeps the allocation.
  void reset(bool wide, int tangents);
  bool wide() const { return wide_; }
  int tangents() const { return tangents_; }
  size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  // New lanes are unspecified.
  void resize(size_t size) {
    size_ = size;
    if (size > capacity_) grow();
  }

  // A field of a lane; the next field is kBlock doubles on.
  double* at(size_t lane, size_t field = 0) {
    return reinterpret_cast<double*>(rows_.data()) + (lane / kBlock * fields_ + field) * kBlock + lane % kBlock;
  }
  const double* at(size_t lane, size_t field = 0) const { return const_cast<PointArray*>(this)->at(lane, field); }
  size_t fields() const { return fields_; }

  // Value 0 is d; the others are its tangents.
  ComplexExp value(size_t lane, int which) const;
  void set_value(size_t lane, int which, const ComplexExp& value);

  // `from` must have the same layout.
  void push(const PointArray& from, size_t lane) {
    resize(size_ + 1);
    copy(from, lane, size_ - 1);
  }
  // `from` may differ in width.
  void push_converted(const PointArray& from, size_t lane);
  // Puts the last lane in its place.
  void remove(size_t lane) { copy(*this, --size_, lane); }
  // Takes all of `from`, which has the same layout.
  void absorb(PointArray& from);

  // Rises with a magnitude: the magnitude itself in narrow lanes, and about its logarithm in wide ones.
  double size_key(FloatExp magnitude) const {
    return wide_ ? static_cast<double>(magnitude.exponent()) + std::abs(magnitude.mantissa()) : magnitude.to_double();
  }

 private:
  struct alignas(64) Row {
    double lanes[kBlock];
  };

  void grow();
  void copy(const PointArray& from, size_t source, size_t target) {
    const double* in = from.at(source);
    double* out = at(target);
    for (size_t i = 0; i < fields_ * kBlock; i += kBlock) out[i] = in[i];
  }

  std::vector<Row> rows_;
  size_t size_ = 0, capacity_ = 0, fields_ = kValues;
  bool wide_ = false;
  int tangents_ = 0;
};

}  // namespace plunge
