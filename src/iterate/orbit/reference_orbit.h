#pragma once

#include <array>
#include <cassert>
#include <complex>
#include <memory>
#include <span>
#include <vector>

#include "iterate/orbit/page_cache.h"

namespace plunge {

// The reference orbit of perturbation (K. I. Martin, "Superfractalthing maths", 2013): Z' = Z^2 + C for the anchor C,
// computed in high precision and rounded to doubles. A point at C + dc has the orbit Z + d, with d' = (2Z + d) d + dc.
//
// It is cut into pages of a few thousand steps. Only the pages' ends, and the BLAs between those, are always in memory.
// Points cross most pages by those BLAs, and never need more. The rest of a page is built when it is first read, and
// may be dropped and built again, always with the same bits.
class ReferenceOrbit {
 public:
  ReferenceOrbit(PageCache::Build build_page, size_t cache_bytes) : pages_(std::move(build_page), cache_bytes) {}
  // A complete orbit of one page with no BLAs, which has these values and a checkpoint every `run` steps.
  ReferenceOrbit(std::vector<std::complex<double>> z, int64_t run);

  int64_t length() const { return ends_.checkpoints.empty() ? 0 : ends_.checkpoints.back().index; }
  // Points that reach the end of a complete orbit start again from the critical point.
  bool complete() const { return complete_; }
  // The values from index 0 to `last`, which is at most length().
  std::vector<std::complex<double>> values(int64_t last) const;
  // For a reader that keeps a copy of its own. Checkpoint n of the ends is where page n starts.
  const BlaTable& ends() const { return ends_; }
  std::shared_ptr<const OrbitPage> page(size_t number) const { return pages_.get(number); }

 private:
  friend class OrbitBuilder;
  friend class OrbitReader;

  BlaTable ends_;
  bool complete_ = false;
  mutable PageCache pages_;
};

// The way from a checkpoint to a later one: by a BLA, or step by step over the runs between the checkpoints of a page.
struct Move {
  const Checkpoint &from, &to;
  size_t to_id;
  bool ends_orbit;
  size_t orbit_phase;  // That of the orbit's first step.
  const Bla* bla = nullptr;
  const std::complex<double>* z = nullptr;  // Without a BLA: the values from `from` to `to`, both included.
  size_t runs = 1;

  int64_t steps() const { return to.index - from.index; }
  // Without a BLA: where each run starts, and then `to`.
  std::span<const Checkpoint> checkpoints() const { return {&from, runs + 1}; }
};

// One thread's view of an orbit, which holds on to the pages that it read last. What it returns for a checkpoint stays
// valid until it is asked about one on another page.
class OrbitReader {
 public:
  // `phase` is the line of a hybrid that the orbit begins with.
  explicit OrbitReader(const ReferenceOrbit& orbit, size_t phase = 0) : orbit_(orbit), phase_(phase) {}

  const ReferenceOrbit& orbit() const { return orbit_; }
  size_t phase() const { return phase_; }
  const Checkpoint& checkpoint(size_t id) {
    const size_t within = id % kIdsPerPage;
    return within == 0 ? orbit_.ends_.checkpoints[id / kIdsPerPage] : page_of(id).table.checkpoints[within];
  }

  // Whether a move starts at this id, which may be any number, and at that index.
  bool has_checkpoint(size_t id, int64_t index) {
    return id / kIdsPerPage + 1 < orbit_.ends_.checkpoints.size() &&
           id % kIdsPerPage + 1 < page_of(id).table.checkpoints.size() && checkpoint(id).index == index;
  }

  // Stops at the end of the page.
  Move step_from(size_t id, size_t most_runs = 1) {
    const OrbitPage& page = page_of(id);
    const std::vector<Checkpoint>& checkpoints = page.table.checkpoints;
    const size_t within = id % kIdsPerPage;
    const size_t runs = std::min(most_runs, checkpoints.size() - 1 - within);
    const size_t to_id = within + runs + 1 == checkpoints.size() ? id - within + kIdsPerPage : id + runs;
    return {.from = checkpoints[within],
            .to = checkpoints[within + runs],
            .to_id = to_id,
            .ends_orbit = is_end(to_id),
            .orbit_phase = phase_,
            .z = &page.values->z[checkpoints[within].index - checkpoints[0].index],
            .runs = runs};
  }
  Move skip_from(size_t id, const Bla& bla) {
    assert(bla.target > id);
    return {.from = checkpoint(id),
            .to = checkpoint(bla.target),
            .to_id = bla.target,
            .ends_orbit = is_end(bla.target),
            .orbit_phase = phase_,
            .bla = &bla};
  }

  // False only if no BLA starts at the checkpoint.
  bool may_have_blas(size_t id) { return id % kIdsPerPage == 0 || checkpoint(id).shortest_bla >= 0; }
  // No long BLA from the checkpoint holds for a larger offset than this.
  double long_bla_radius(size_t id) { return id % kIdsPerPage == 0 ? HUGE_VAL : checkpoint(id).long_bla_radius; }
  // Lists the BLAs from a checkpoint that hold for some of a group's points, shortest first. It may leave out those
  // that are shorter than one which holds for all of them, and so spare building the page.
  template <class ForSome, class ForAll>
  void list_blas(size_t id, const ForSome& holds_for_some, const ForAll& holds_for_all, std::vector<const Bla*>& list) {
    const auto add_from = [&](const BlaTable& table, size_t checkpoint) {
      for (int32_t i = table.checkpoints[checkpoint].shortest_bla; i >= 0; i = table.blas[i].longer) {
        if (!holds_for_some(table.blas[i])) break;
        list.push_back(&table.blas[i]);
      }
    };
    list.clear();
    if (id % kIdsPerPage != 0) return add_from(page_of(id).table, id % kIdsPerPage);
    const int32_t shortest = checkpoint(id).shortest_bla;
    if (shortest < 0 || !holds_for_all(orbit_.ends_.blas[shortest])) add_from(page_of(id).table, 0);
    add_from(orbit_.ends_, id / kIdsPerPage);
  }

 private:
  struct HeldPage {
    size_t number = SIZE_MAX;
    std::shared_ptr<const OrbitPage> page;
  };

  bool is_end(size_t id) const { return orbit_.complete_ && id == (orbit_.ends_.checkpoints.size() - 1) * kIdsPerPage; }
  const OrbitPage& page_of(size_t id) {
    const size_t number = id / kIdsPerPage;
    HeldPage& held = held_[number % held_.size()];
    if (held.number != number) hold(number, held);
    return *held.page;
  }
  void hold(size_t number, HeldPage& held) const;

  const ReferenceOrbit& orbit_;
  size_t phase_;
  std::array<HeldPage, 16> held_;
};

}  // namespace plunge
