#pragma once

#include <map>
#include <span>

#include "iterate/fractal/formula_line.h"
#include "iterate/opencl/encoding.h"
#include "iterate/opencl/program.h"
#include "iterate/orbit/reference_orbit.h"

namespace plunge::opencl {

// What the points of a job are iterated by. Nothing that it points to may change while the job runs.
struct OrbitSet {
  Digest id{};  // Sets with one id have the same contents.
  const FormulaLines* lines = nullptr;
  std::vector<const ReferenceOrbit*> orbits{};  // That of each phase, and then the one where points begin.
};

// The device's copy of formulas and reference orbits; layout.h has its form. Pages are added as points ask for them.
// When it is full it is emptied, so an orbit may be far larger than the device's memory.
class OrbitHeap {
 public:
  struct Addresses {
    uint32_t lines, orbits;
  };

  OrbitHeap(const KernelProgram& program, cl_command_queue queue, int64_t bytes);

  cl_mem buffer() const { return buffer_.get(); }
  // Makes it hold these sets, and at least one of the pages that the last launch wanted. Only pages of these sets are
  // added. Throws if so much does not fit.
  void provide(std::span<const OrbitSet* const> sets, std::span<const uint32_t> wanted_pages);
  // Of a set that it holds.
  Addresses addresses_of(const OrbitSet& set) const { return held_.at(set.id).addresses; }
  void clear();

 private:
  struct HeldSet {
    Addresses addresses{};
    std::vector<uint32_t> orbits;  // Their addresses.
  };
  struct WantedPage {
    const OrbitSet* set;
    size_t orbit, number;
    std::shared_ptr<const OrbitPage> page{};
  };
  class Block;

  std::vector<WantedPage> fetch(std::span<const OrbitSet* const> sets, std::span<const uint32_t> wanted_pages) const;
  // These return false if there is no room.
  bool add(const OrbitSet& set);
  bool add(const WantedPage& wanted);
  bool upload(const Block& block);
  void write(size_t offset, const void* data, size_t bytes);

  NumberEncoding encoding_;
  cl_command_queue queue_;
  size_t words_, used_words_ = 1;
  Owned<cl_mem> buffer_;
  std::map<Digest, HeldSet> held_;
};

}  // namespace plunge::opencl
