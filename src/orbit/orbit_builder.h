#pragma once

#include "base/task.h"
#include "orbit/big_step.h"
#include "orbit/bla_builder.h"
#include "storage/blob_store.h"

namespace plunge {

// Whether an orbit has settled on an attracting cycle, given its derivative by its own first value. One that creeps
// past a parabolic point and then escapes contracts too, but by no more than the square of its steps.
inline bool has_settled(FloatExp derivative, int64_t steps) {
  return derivative * static_cast<double>(steps) * static_cast<double>(steps) < 0x1p-20;
}

// Where an orbit may be kept.
struct OrbitStorage {
  BlobStore* store = nullptr;
  int64_t memory = 0;  // Bytes; 0 is what the machine has free.
};

// A reference orbit in MPFR, computed only as far as it is asked for, and only as far as it is of use.
class OrbitBuilder {
 public:
  enum class Start {
    kCriticalPoint,  // Zero: where a Mandelbrot set's points begin, and where all points are rebased to.
    kAnchor,         // Where a Julia set's points begin.
  };

  // Serves views about `anchor` whose radius is `deepest` or more.
  OrbitBuilder(const Formula& formula, const Point& anchor, FloatExp deepest, Start start,
               const OrbitStorage& resources);

  const ReferenceOrbit& orbit() const { return builder_.orbit(); }
  bool covers(int64_t dwell) const { return orbit().complete || orbit().checkpoints.back().index >= dwell; }
  // Throws if that would not fit in memory. After a stop it can be called again.
  void extend(int64_t dwell, const Task& task);

 private:
  bool load_chunk();
  void compute_chunk();
  void accept(const ComplexExp& z);
  bool has_served_its_purpose() const;
  void check_memory(int64_t dwell) const;
  Digest chunk_key() const { return digest_of(id_, chunks_); }

  Formula formula_;
  FloatExp deepest_;
  Start start_;
  OrbitStorage resources_;
  int64_t bits_;
  Digest id_;
  double escaping_norm_;
  BigStep step_;
  BigComplex z_;
  BlaBuilder builder_;
  int64_t chunks_ = 0;
};

}  // namespace plunge
