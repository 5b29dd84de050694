#pragma once

#include <cassert>
#include <complex>
#include <cstdint>
#include <span>
#include <vector>

#include "core/base/bytes.h"
#include "core/base/unroll.h"
#include "core/numeric/floatexp.h"

namespace plunge {

// Some of an array's points, as a bit for each.
struct PointSet {
  static constexpr size_t kWordBits = 64;

  std::vector<uint64_t> words;  // Bits past the array's last point mean nothing.
  bool is_inverted = false;     // It holds the points whose bits are clear.
  size_t size = 0;

  void invert(size_t array_size) { is_inverted = !is_inverted, size = array_size - size; }
};

// Points at the same checkpoint of an orbit, laid out for vector loads: blocks of eight points, field by field. Their
// offsets are either doubles or floatexp, which is a double with a separate exponent.
// A point's arithmetic never depends on its neighbours, so points can be regrouped freely without changing a count.
class PointArray {
 public:
  static constexpr size_t kBlock = 8;
  // Kernels run whole groups of vectors, and so over this many unused points at most.
  static constexpr size_t kSlack = 8 * kBlock;

  enum Field : uint8_t {
    kDcRe,  // The offset of c, in the batch's unit.
    kDcIm,
    kStart,   // The iteration count less the index on the orbit.
    kId,      // Where the result goes.
    kSize,    // size_key() of the offset d.
    kValues,  // d and then its tangents, each as re and im. FloatExp points follow them with their exponents.
  };

  static constexpr size_t fields_for(bool is_floatexp, int tangents) {
    return kValues + (is_floatexp ? 4 : 2) * (1 + tangents);
  }
  // Where a point's first field is, in doubles from the start.
  static constexpr size_t place_of(size_t point, size_t fields) {
    return point / kBlock * fields * kBlock + point % kBlock;
  }

  // Empties the array and keeps the allocation.
  void reset(bool is_floatexp, int tangents);
  bool is_floatexp() const { return is_floatexp_; }
  int tangents() const { return tangents_; }
  size_t fields() const { return fields_; }
  size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  // New points are unspecified.
  void resize(size_t size) {
    size_ = size;
    if (size > capacity_) grow();
  }

  // A field of a point; the next field is kBlock doubles on.
  double* at(size_t point, size_t field = 0) {
    return reinterpret_cast<double*>(rows_.data()) + place_of(point, fields_) + field * kBlock;
  }
  const double* at(size_t point, size_t field = 0) const { return const_cast<PointArray*>(this)->at(point, field); }
  size_t id(size_t point) const { return static_cast<size_t>(*at(point, kId)); }
  std::complex<double> dc(size_t point) const { return {*at(point, kDcRe), *at(point, kDcIm)}; }
  // d, or its mantissas in floatexp.
  std::complex<double> offset(size_t point) const { return {*at(point, kValues), *at(point, kValues + 1)}; }

  // Value 0 is d; the others are its tangents.
  ComplexExp value(size_t point, int which) const;
  void set_value(size_t point, int which, const ComplexExp& value);

  // `from` must have the same layout.
  void push(const PointArray& from, size_t point) {
    resize(size_ + 1);
    copy(from, point, size_ - 1);
  }
  // `from` may hold the other kind of number.
  void push_converted(const PointArray& from, size_t point);
  // Puts the last point in its place.
  void remove(size_t point) { copy(*this, --size_, point); }
  // Moves those that are in the set to another array, which may hold the other kind of number.
  void move_to(PointArray& to, const PointSet& points);
  // Takes all of `from`, which has the same layout.
  void absorb(PointArray& from);

  // The reading array must have as many tangents.
  void write(ByteWriter& writer) const;
  void read(ByteReader& reader);

  // Rises with a magnitude: the magnitude itself for doubles, and about its logarithm for floatexp.
  double size_key(FloatExp magnitude) const {
    return is_floatexp_ ? static_cast<double>(magnitude.exponent()) + std::abs(magnitude.mantissa())
                        : magnitude.to_double();
  }

 private:
  struct alignas(64) Row {
    double points[kBlock];
  };

  void grow();
  void copy(const PointArray& from, size_t source, size_t target) {
    assert(from.fields_ == fields_);
    const double* in = from.at(source);
    double* out = at(target);
    // All points have these fields, and most have no more.
    constexpr size_t kLeastFields = fields_for(false, 0);
    PLUNGE_UNROLL for (size_t i = 0; i < kLeastFields; ++i) out[i * kBlock] = in[i * kBlock];
    for (size_t i = kLeastFields; i < fields_; ++i) out[i * kBlock] = in[i * kBlock];
  }

  std::vector<Row> rows_;
  size_t size_ = 0, capacity_ = 0, fields_ = kValues;
  bool is_floatexp_ = false;
  int tangents_ = 0;
};

}  // namespace plunge
