#pragma once

#include <memory>
#include <optional>
#include <string>

#include "core/storage/blob_store.h"
#include "iterate/orbit/end_finder.h"
#include "iterate/orbit/orbit_iterator.h"

// What is stored of reference orbits. docs/maintainers/formats.md has the layouts.
namespace plunge {

inline constexpr int kChunkVersion = 3;

// A page as it is computed, and as it is stored.
struct PageRecord {
  PageSummary summary{};
  std::shared_ptr<const PageValues> values{};  // Null unless they are worth keeping.
  std::optional<Waypoint> next{};              // Where the next page starts; nothing if the orbit ends here.
};

// A chunk is some pages in a row. Its key follows from the waypoint at which it starts, so that it can only be taken
// for the continuation of the very same bits.
Digest chunk_key(const Digest& orbit, int64_t index, const Waypoint& start);
// Records that are written one after another make a chunk.
std::string write_page_record(const PageRecord& page);
std::vector<PageRecord> read_chunk(std::string_view chunk, int version);

// Steps through an orbit that release 1.0.0 stored, with OrbitIterator's interface.
class Release1Orbit {
 public:
  // Nothing unless the store holds the start of such an orbit. `orbit` is its digest in that release, and `c` and
  // `start` have that release's precision.
  static std::unique_ptr<Release1Orbit> open(BlobStore& store, const Digest& orbit, const Formula& formula,
                                             const BigComplex& c, const BigComplex& start);
  Release1Orbit(BlobStore& store, const Digest& orbit, const Formula& formula, const BigComplex& c,
                const BigComplex& start);

  // Whether there is another value.
  bool can_step();
  void step();
  std::complex<double> z() const { return z_.over(1); }
  ComplexExp to_floatexp() const { return z_; }
  // Only where it cannot step is this the current value.
  Waypoint waypoint() const { return {chunk_ > kUnstoredChunks ? last_stored_ : step_.z()}; }

 private:
  // That release left out the first chunks, so they are computed again.
  static constexpr int64_t kUnstoredChunks = 16;

  BlobStore& store_;
  Digest orbit_;
  int64_t bits_, unstored_steps_, chunk_ = kUnstoredChunks;
  SecondThread thread_;
  BigStep step_;
  ComplexExp z_;
  std::vector<ComplexExp> ahead_;  // The rest of the current chunk, the last value first.
  BigComplex last_stored_;
};

}  // namespace plunge
