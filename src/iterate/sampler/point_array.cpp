#include "iterate/sampler/point_array.h"

#include <bit>
#include <utility>

namespace plunge {
namespace {

// Goes through a set's members from `first` on, or through the other points. The caller knows how many there are.
class BitCursor {
 public:
  BitCursor(const PointSet& set, bool members, size_t first)
      : words_(set.words.data()),
        flip_(set.is_inverted == members ? ~uint64_t{0} : 0),
        word_(first / PointSet::kWordBits),
        bits_((words_[word_] ^ flip_) & (~uint64_t{0} << first % PointSet::kWordBits)) {}

  size_t next() {
    while (bits_ == 0) bits_ = words_[++word_] ^ flip_;
    return word_ * PointSet::kWordBits + std::countr_zero(std::exchange(bits_, bits_ & (bits_ - 1)));
  }

 private:
  const uint64_t* words_;
  uint64_t flip_;
  size_t word_;
  uint64_t bits_;
};

}  // namespace

void PointArray::reset(bool is_floatexp, int tangents) {
  is_floatexp_ = is_floatexp;
  tangents_ = tangents;
  fields_ = fields_for(is_floatexp, tangents);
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

void PointArray::move_to(PointArray& to, const PointSet& points) {
  const size_t left = size_ - points.size;
  const bool converts = to.is_floatexp_ != is_floatexp_;
  size_t target = to.size_;
  if (!converts) to.resize(target + points.size);
  // The places that are freed are filled by the points that stay and would lie past the end.
  BitCursor leaving(points, true, 0), staying(points, false, left);
  for (size_t i = 0; i < points.size; ++i) {
    const size_t point = leaving.next();
    assert(point < size_);
    converts ? to.push_converted(*this, point) : to.copy(*this, point, target++);
    if (point < left) copy(*this, staying.next(), point);
  }
  size_ = left;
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

void PointArray::write(ByteWriter& writer) const {
  writer.put(is_floatexp_);
  writer.put(uint64_t{size_});
  writer.put_all(std::span(rows_).first((size_ + kBlock - 1) / kBlock * fields_));
}

void PointArray::read(ByteReader& reader) {
  reset(reader.get<bool>(), tangents_);
  resize(reader.get<uint64_t>());
  reader.get_all(std::span(rows_).first((size_ + kBlock - 1) / kBlock * fields_));
}

}  // namespace plunge
