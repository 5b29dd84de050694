#include "iterate/opencl/orbit_heap.h"

#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <cstring>

namespace plunge::opencl {
namespace {

constexpr size_t kWordBytes = sizeof(uint64_t);
constexpr size_t kCheckpointWords = sizeof(DeviceCheckpoint) / kWordBytes, kBlaWords = sizeof(DeviceBla) / kWordBytes;

// Lists a line's operations for the kernel.
struct DeviceLine {
  std::vector<DeviceOpcode> opcodes{};

  void store() { opcodes.push_back({{}, kOpStore}); }
  void square() { opcodes.push_back({{}, kOpSqr}); }
  void multiply_by_stored() { opcodes.push_back({{}, kOpMul}); }
  template <ComplexPart kPart>
  void fold() {
    opcodes.push_back({{}, kPart == kRe ? kOpAbsX : kOpAbsY});
  }
  template <ComplexPart kPart>
  void negate() {
    opcodes.push_back({{}, kPart == kRe ? kOpNegX : kOpNegY});
  }
  void rotate(std::complex<float> turn) { opcodes.push_back({{turn.real(), turn.imag()}, kOpRot}); }
};

DevicePlace place_of(size_t id) {
  return {static_cast<uint32_t>(id / kIdsPerPage), static_cast<uint32_t>(id % kIdsPerPage)};
}

}  // namespace

// Words that are made ready on the host, for a known address in the heap.
class OrbitHeap::Block {
 public:
  Block(size_t address, const NumberEncoding& encoding) : address_(address), encoding_(encoding) {}

  const std::vector<uint64_t>& words() const { return words_; }
  // Where the next value will lie.
  uint32_t end() const { return static_cast<uint32_t>(address_ + words_.size()); }

  template <class Value>
  void append(const Value& value) {
    static_assert(sizeof value % kWordBytes == 0);
    words_.resize(words_.size() + sizeof value / kWordBytes);
    std::memcpy(&words_[words_.size() - sizeof value / kWordBytes], &value, sizeof value);
  }

  uint32_t append_addresses(const std::vector<uint32_t>& addresses) {
    const uint32_t first = end();
    for (const uint64_t address : addresses) append(address);
    return first;
  }

  uint32_t append_line(const FormulaLine& line) {
    const uint32_t first = end();
    DeviceLine listed;
    apply_opcodes(line.opcodes(), listed);
    for (const DeviceOpcode& opcode : listed.opcodes) append(opcode);
    append(DeviceOpcode{{}, kOpAdd});
    return first;
  }

  // Appends the table's BLAs, and returns its checkpoints with the fields that both kinds have. `index_at(id)` is the
  // index of a BLA's target.
  template <class IndexAt>
  std::vector<DeviceCheckpoint> append_blas(const BlaTable& table, const FormulaLines& lines, int64_t first_phase,
                                            const IndexAt& index_at) {
    std::vector<DeviceCheckpoint> checkpoints(table.checkpoints.size());
    for (size_t i = 0; i < checkpoints.size(); ++i) {
      const Checkpoint& from = table.checkpoints[i];
      checkpoints[i].z = encoding_.complex(from.z);
      checkpoints[i].shortest_bla = from.shortest_bla >= 0 ? end() : 0;
      for (int32_t next = from.shortest_bla; next >= 0; next = table.blas[next].longer) {
        const Bla& bla = table.blas[next];
        DeviceBla made = encoded(bla);
        made.steps = index_at(bla.target) - from.index;
        made.phase = static_cast<uint32_t>(lines.phase_of(first_phase + index_at(bla.target)));
        made.longer = bla.longer >= 0 ? end() + kBlaWords : 0;
        append(made);
      }
    }
    return checkpoints;
  }

  uint32_t append_checkpoints(const std::vector<DeviceCheckpoint>& checkpoints) {
    const uint32_t first = end();
    for (const DeviceCheckpoint& checkpoint : checkpoints) append(checkpoint);
    return first;
  }

 private:
  void encode(const LinearMap& map, DeviceNumber* entries) const {
    for (const double entry : {map.matrix.xx, map.matrix.xy, map.matrix.yx, map.matrix.yy})
      *entries++ = encoding_.wide({entry, map.exponent});
  }

  DeviceBla encoded(const Bla& bla) const {
    DeviceBla made{};
    made.radius = NumberEncoding::size_key(bla.radius);
    made.reach = NumberEncoding::size_key(bla.reach);
    made.target = place_of(bla.target);
    encode(bla.a, made.a);
    encode(bla.b, made.b);
    made.has_terms = bla.has_terms ? 1 : 0;
    made.term_exponent = NumberEncoding::exponent(bla.term_exponent);
    for (size_t k = 0; k < bla.terms.size(); ++k)
      made.terms[k][0] = bla.terms[k].real(), made.terms[k][1] = bla.terms[k].imag();
    return made;
  }

  size_t address_;
  const NumberEncoding& encoding_;
  std::vector<uint64_t> words_;
};

OrbitHeap::OrbitHeap(const KernelProgram& program, cl_command_queue queue, int64_t bytes)
    : encoding_(program.arithmetic),
      queue_(queue),
      words_(bytes / kWordBytes),
      buffer_(program.make_buffer(words_ * kWordBytes, CL_MEM_READ_ONLY)) {}

void OrbitHeap::clear() {
  held_.clear();
  used_words_ = 1;
}

void OrbitHeap::provide(std::span<const OrbitSet* const> sets, std::span<const uint32_t> wanted_pages) {
  const std::vector<WantedPage> pages = fetch(sets, wanted_pages);
  const auto add_enough = [&] {
    if (!std::ranges::all_of(sets, [this](const OrbitSet* set) { return add(*set); })) return false;
    size_t added = 0;
    while (added < pages.size() && add(pages[added])) ++added;
    return added > 0 || pages.empty();
  };
  if (add_enough()) return;
  clear();
  if (add_enough()) return;
  throw std::runtime_error(
      fmt::format("the reference orbit needs more than the {:.3g} MiB that the device can spare; use --device cpu",
                  static_cast<double>(words_ * kWordBytes) / 0x1p20));
}

// A page may have to be computed again from its waypoint, so they are fetched in parallel.
std::vector<OrbitHeap::WantedPage> OrbitHeap::fetch(std::span<const OrbitSet* const> sets,
                                                    std::span<const uint32_t> wanted_pages) const {
  const auto locate = [&](uint32_t address) -> std::optional<WantedPage> {
    for (const OrbitSet* set : sets) {
      const auto held = held_.find(set->id);
      for (size_t orbit = 0; held != held_.end() && orbit < set->orbits.size(); ++orbit) {
        const uint32_t first = held->second.orbits[orbit];
        const size_t number = (address - first) / kCheckpointWords;
        if (address >= first && number < set->orbits[orbit]->ends().checkpoints.size())
          return WantedPage{set, orbit, number};
      }
    }
    return std::nullopt;
  };
  std::vector<WantedPage> pages;
  for (const uint32_t address : wanted_pages)
    if (const std::optional<WantedPage> page = address != 0 ? locate(address) : std::nullopt) pages.push_back(*page);
  tbb::parallel_for(size_t{0}, pages.size(), [&pages](size_t i) {
    pages[i].page = pages[i].set->orbits[pages[i].orbit]->page(pages[i].number);
  });
  return pages;
}

bool OrbitHeap::add(const OrbitSet& set) {
  if (held_.contains(set.id)) return true;
  Block block(used_words_, encoding_);
  HeldSet held;
  for (size_t i = 0; i < set.orbits.size(); ++i) {
    // One orbit may serve in several places.
    if (const size_t same = std::ranges::find(set.orbits, set.orbits[i]) - set.orbits.begin(); same < i) {
      held.orbits.push_back(held.orbits[same]);
      continue;
    }
    const BlaTable& ends = set.orbits[i]->ends();
    std::vector<DeviceCheckpoint> checkpoints = block.append_blas(
        ends, *set.lines, static_cast<int64_t>(i), [&](size_t id) { return ends.checkpoints[id / kIdsPerPage].index; });
    // No point reaches the end of an orbit that is not complete within its dwell.
    checkpoints.back().is_last = 1;
    held.orbits.push_back(block.append_checkpoints(checkpoints));
  }
  std::vector<uint32_t> lines;
  for (const FormulaLine& line : *set.lines) lines.push_back(block.append_line(line));
  held.addresses = {block.append_addresses(lines), block.append_addresses(held.orbits)};
  if (!upload(block)) return false;
  held_.emplace(set.id, std::move(held));
  return true;
}

bool OrbitHeap::add(const WantedPage& wanted) {
  const std::vector<Checkpoint>& own = wanted.page->table.checkpoints;
  const size_t next_page = (wanted.number + 1) * kIdsPerPage;
  Block block(used_words_, encoding_);
  std::vector<DeviceCheckpoint> checkpoints =
      block.append_blas(wanted.page->table, *wanted.set->lines, static_cast<int64_t>(wanted.orbit),
                        [&](size_t id) { return (id == next_page ? own.back() : own[id % kIdsPerPage]).index; });
  checkpoints.pop_back();  // It is the next page's first.
  for (size_t i = 0; i < checkpoints.size(); ++i) {
    checkpoints[i].values = block.end();
    checkpoints[i].needs_exact_folds = own[i].exact_folds != nullptr ? 1 : 0;
    checkpoints[i].steps = static_cast<int32_t>(own[i + 1].index - own[i].index);
    checkpoints[i].next = place_of(i + 1 < checkpoints.size() ? next_page - kIdsPerPage + i + 1 : next_page);
    for (int64_t index = own[i].index; index < own[i + 1].index; ++index)
      block.append(encoding_.complex(wanted.page->values->exact(index - own[0].index)));
  }
  const uint32_t address = block.append_checkpoints(checkpoints);
  if (!upload(block)) return false;
  const size_t entry = held_.at(wanted.set->id).orbits[wanted.orbit] + wanted.number * kCheckpointWords;
  write(entry * kWordBytes + offsetof(DeviceCheckpoint, page), &address, sizeof address);
  return true;
}

bool OrbitHeap::upload(const Block& block) {
  if (block.words().size() > words_ - used_words_) return false;
  write(used_words_ * kWordBytes, block.words().data(), block.words().size() * kWordBytes);
  used_words_ += block.words().size();
  return true;
}

void OrbitHeap::write(size_t offset, const void* data, size_t bytes) {
  check(cl().EnqueueWriteBuffer(queue_, buffer_.get(), CL_TRUE, offset, bytes, data, 0, nullptr, nullptr),
        "sending an orbit");
}

}  // namespace plunge::opencl
