#pragma once

#include <deque>

#include "core/base/task.h"
#include "iterate/orbit/bla_builder.h"
#include "iterate/orbit/orbit_outlook.h"
#include "iterate/orbit/orbit_records.h"
#include "iterate/orbit/orbit_storage.h"
#include "iterate/orbit/reference_orbit.h"

namespace plunge {

// Computes a reference orbit a page at a time, only as far as it is asked for, and only as far as it is of use.
//
// The orbit is compressed by waypoints, as in Imagina and FractalShark, but without loss: a waypoint is the value in
// full precision at which a page starts, and the page is computed again from it by the same steps. Pages grow with the
// square root of their index, and so does the memory that their waypoints and BLAs take.
class OrbitBuilder {
 public:
  enum class Start {
    kCriticalPoint,  // Zero: where a Mandelbrot set's points begin, and where all points are rebased to.
    kAnchor,         // Where a Julia set's points begin.
  };

  // Serves views about `anchor` whose radius is `deepest` or more.
  OrbitBuilder(const Formula& formula, const Point& anchor, FloatExp deepest, Start start, const OrbitStorage& storage);

  const ReferenceOrbit& orbit() const { return orbit_; }
  bool covers(int64_t dwell) const { return orbit_.complete() || orbit_.length() >= dwell; }
  // Throws once it has filled the memory. If it was stopped, it can be called again. Nothing may read the orbit
  // meanwhile.
  void extend(int64_t dwell, const Task& task);
  OrbitOutlook outlook() const;
  // Releases up to 1.1.0 ended a settled orbit at any value, and had no exact folds. This is the first index at which
  // that may have led points astray, as far as the orbit has been computed.
  int64_t first_hazard() const { return first_hazard_; }
  // The memory that it holds for good, which leaves out the cache of pages.
  int64_t bytes() const;

 private:
  // What a page is built from: its values if they were kept, or else its waypoint.
  struct PageSource {
    std::shared_ptr<const PageValues> values;
    std::optional<Waypoint> start;
  };

  bool load_chunk();
  void report_progress(int64_t steps_into_page, int64_t dwell, const Task& task) const;
  void compute_page(int64_t dwell, const Task& task);
  void take_release1_page();
  template <class Source, class BeforeStep>
  bool fill_page(Source& source, PageValues& values, const BeforeStep& before_step) const;
  bool is_worth_storing(const PageValues& values) const;
  void add_to_chunk(const PageRecord& page);
  void accept(PageRecord page);
  OrbitPage build_page(size_t number) const;
  void check_memory(int64_t dwell) const;

  Formula formula_;
  FormulaLines lines_;
  BlobStore* store_;
  int64_t memory_, bits_;
  bool folds_late_;
  Digest id_;
  std::optional<Digest> version2_id_;
  BigComplex c_;
  double escaping_norm_;
  Waypoint next_;  // Where the next page starts.
  EndFinder end_;
  ReferenceOrbit orbit_;
  BlaBuilder blas_;
  std::deque<PageSource> sources_;
  bool creeps_ = false;
  int64_t first_hazard_ = INT64_MAX;
  int64_t value_bytes_ = 0, waypoint_bytes_ = 0;  // Of the sources.
  // The chunk that is being filled.
  struct Chunk {
    Digest key;
    std::string bytes;
    double seconds;
  };
  std::optional<Chunk> chunk_;
  std::unique_ptr<Release1Orbit> release1_;
};

}  // namespace plunge
