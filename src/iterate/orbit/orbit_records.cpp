#include "iterate/orbit/orbit_records.h"

#include <algorithm>
#include <cassert>

#include "core/base/bytes.h"

namespace plunge {
namespace {

void put_big(ByteWriter& writer, const Big& value) {
  writer.put(static_cast<int64_t>(mpfr_min_prec(value.get())));
  writer.put_text(value.to_hex());
}

Big get_big(ByteReader& reader) {
  const auto bits = std::max<int64_t>(reader.get<int64_t>(), MPFR_PREC_MIN);
  return Big::from_hex(std::string(reader.get_text()), bits);
}

template <class Value>
void put_list(ByteWriter& writer, const std::vector<Value>& values) {
  writer.put(uint64_t{values.size()});
  writer.put_all(std::span(values));
}

template <class Value>
std::vector<Value> get_list(ByteReader& reader) {
  std::vector<Value> values(reader.get<uint64_t>());
  reader.get_all(std::span(values));
  return values;
}

}  // namespace

Digest chunk_key(const Digest& orbit, int64_t index, const Waypoint& start) {
  return digest_of(orbit, index, start.z.re.to_hex(), start.z.im.to_hex(), start.gain_norm);
}

std::string write_page_record(const PageRecord& page) {
  static_assert(sizeof(LinearSpan) == 112, "the stored layout");
  ByteWriter writer;
  const PageSummary& summary = page.summary;
  writer.put(summary.steps), writer.put(summary.last), writer.put(summary.span);
  writer.put(uint8_t{page.values != nullptr});
  if (page.values) put_list(writer, page.values->z), put_list(writer, page.values->tiny);
  writer.put(uint8_t{page.next.has_value()});
  if (page.next) put_big(writer, page.next->z.re), put_big(writer, page.next->z.im), writer.put(page.next->gain_norm);
  writer.put(summary.least_rounding), writer.put(summary.settles_at), writer.put(summary.folds_at);
  if (!page.values) return writer.bytes();
  writer.put(uint64_t{page.values->exact_folds.size()});
  for (const auto& [offset, parts] : page.values->exact_folds) writer.put(offset), put_list(writer, parts);
  return writer.bytes();
}

std::vector<PageRecord> read_chunk(std::string_view chunk, int version) {
  std::vector<PageRecord> pages;
  for (ByteReader reader(chunk); !reader.done();) {
    PageRecord& page = pages.emplace_back();
    PageSummary& summary = page.summary;
    summary = {.steps = reader.get<int64_t>(), .last = reader.get<ComplexExp>(), .span = reader.get<LinearSpan>()};
    std::shared_ptr<PageValues> values;
    if (reader.get<uint8_t>() != 0) {
      page.values = values = std::make_shared<PageValues>(
          PageValues{.z = get_list<std::complex<double>>(reader), .tiny = get_list<PageValues::Tiny>(reader)});
    }
    if (reader.get<uint8_t>() != 0) page.next = Waypoint{{get_big(reader), get_big(reader)}, reader.get<FloatExp>()};
    if (version == 2) continue;
    summary.least_rounding = reader.get<FloatExp>();
    summary.settles_at = reader.get<int64_t>();
    summary.folds_at = reader.get<int64_t>();
    for (uint64_t left = values ? reader.get<uint64_t>() : 0; left > 0; --left) {
      const auto offset = reader.get<int64_t>();
      values->exact_folds[offset] = get_list<FloatExp>(reader);
    }
  }
  // That version may have ended the orbit too soon, so its last page is computed again.
  if (version == 2 && !pages.empty() && !pages.back().next) pages.pop_back();
  return pages;
}

std::unique_ptr<Release1Orbit> Release1Orbit::open(BlobStore& store, const Digest& orbit, const Formula& formula,
                                                   const BigComplex& c, const BigComplex& start) {
  if (!store.get(digest_of(orbit, kUnstoredChunks))) return nullptr;
  return std::make_unique<Release1Orbit>(store, orbit, formula, c, start);
}

Release1Orbit::Release1Orbit(BlobStore& store, const Digest& orbit, const Formula& formula, const BigComplex& c,
                             const BigComplex& start)
    : store_(store),
      orbit_(orbit),
      bits_(c.re.bits()),
      unstored_steps_(kUnstoredChunks * std::clamp<int64_t>((int64_t{1} << 24) / bits_, 4, 8192)),
      thread_(0),
      step_(formula, c, start, bits_),
      z_(start.to_floatexp()) {}

bool Release1Orbit::can_step() {
  if (unstored_steps_ > 0 || !ahead_.empty()) return true;
  const std::optional<std::string> record = store_.get(digest_of(orbit_, chunk_));
  if (!record) return false;
  ++chunk_;
  ByteReader reader(*record);
  ahead_.resize(reader.get<uint32_t>());
  reader.get_all(std::span(ahead_));
  std::ranges::reverse(ahead_);
  last_stored_.re = Big::from_hex(std::string(reader.get_text()), bits_);
  last_stored_.im = Big::from_hex(std::string(reader.get_text()), bits_);
  return !ahead_.empty();
}

void Release1Orbit::step() {
  if (unstored_steps_ > 0) {
    --unstored_steps_;
    step_.step(bits_, thread_);
    z_ = step_.z().to_floatexp();
  } else {
    assert(!ahead_.empty());
    z_ = ahead_.back();
    ahead_.pop_back();
  }
}

}  // namespace plunge
