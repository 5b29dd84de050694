#include "scene/plan/song.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "core/base/bytes.h"

namespace plunge {
namespace {

constexpr std::string_view kSongFormat = "plunge song 1";

using BeatIterator = std::vector<Beat>::const_iterator;

// A count that each beat carries, between beats. The last beat is taken to be like the one before.
double count_at(const std::vector<Beat>& beats, double Beat::*count, double time) {
  if (beats.empty()) return 0;
  if (beats.size() == 1 || time <= beats.front().time) return beats.front().*count;
  const auto next = std::min(std::ranges::upper_bound(beats, time, {}, &Beat::time), beats.end() - 1);
  const Beat &from = next[-1], &to = *next;
  const double share = std::min((time - from.time) / (to.time - from.time), 1 + 1 / (to.beats - from.beats));
  return std::lerp(from.*count, to.*count, share);
}

// Seconds from a beat until the next is due, whether or not that one is heard.
double period_after(const std::vector<Beat>& beats, BeatIterator beat) {
  constexpr double kUsualPeriod = 0.5;
  if (beats.size() == 1) return kUsualPeriod;
  const auto next = std::min(beat + 1, beats.end() - 1);
  return (next->time - next[-1].time) / (next->beats - next[-1].beats);
}

template <class Value>
void put_list(ByteWriter& writer, const std::vector<Value>& values) {
  writer.put_text({reinterpret_cast<const char*>(values.data()), values.size() * sizeof(Value)});
}

template <class Value>
std::vector<Value> get_list(ByteReader& reader) {
  const std::string_view bytes = reader.get_text();
  std::vector<Value> values(bytes.size() / sizeof(Value));
  ByteReader(bytes).get_all(std::span(values));
  return values;
}

}  // namespace

const BandEnvelope& Song::envelope(PitchBand band) const {
  const auto found = std::ranges::find(envelopes, band, &BandEnvelope::band);
  if (found == envelopes.end()) throw std::logic_error("a band of the music was not measured");
  return *found;
}

double Song::level(PitchBand band, double time, double span) const {
  const std::vector<uint16_t>& levels = envelope(band).levels;
  const auto size = static_cast<double>(levels.size());
  const double first = std::clamp(std::round((time - span / 2) * BandEnvelope::kRate), 0.0, size),
               end = std::min(std::max(std::round((time + span / 2) * BandEnvelope::kRate), first + 1), size);
  uint16_t greatest = 0;
  for (auto i = static_cast<size_t>(first); i < static_cast<size_t>(end); ++i) greatest = std::max(greatest, levels[i]);
  return static_cast<double>(greatest) / BandEnvelope::kFull;
}

double Song::pulse(double time, double span) const {
  const auto next = std::ranges::lower_bound(beats, time + span / 2, {}, &Beat::time);
  if (next == beats.begin()) return 0;
  const double left = std::clamp(1 - (time - span / 2 - next[-1].time) / period_after(beats, next - 1), 0.0, 1.0);
  return left * left * left;
}

double Song::beats_at(double time) const { return count_at(beats, &Beat::beats, time); }

double Song::bars_at(double time) const { return count_at(beats, &Beat::bars, time); }

size_t Song::section_at(double time) const {
  const auto next = std::ranges::upper_bound(sections, time, {}, &SongSection::time);
  return std::max<size_t>(next - sections.begin(), 1) - 1;
}

double Song::strong_beat_near(double time, double reach) const {
  constexpr double kLossAtReach = 0.1;  // Equal accents differ by about this much.
  double chosen = time, best = -1;
  for (auto beat = std::ranges::lower_bound(beats, time - reach, {}, &Beat::time);
       beat != beats.end() && beat->time <= time + reach; ++beat) {
    const double merit = beat->strength * (1 - kLossAtReach * std::abs(beat->time - time) / std::max(reach, 1e-9));
    if (merit > best) best = merit, chosen = beat->time;
  }
  return chosen;
}

std::string Song::to_bytes() const {
  ByteWriter writer;
  writer.put_text(kSongFormat);
  writer.put(seconds);
  writer.put(static_cast<uint8_t>(silent));
  put_list(writer, beats);
  put_list(writer, sections);
  writer.put(uint64_t{envelopes.size()});
  for (const BandEnvelope& each : envelopes) {
    writer.put(each.band);
    put_list(writer, each.levels);
  }
  return writer.bytes();
}

std::optional<Song> Song::from_bytes(std::string_view bytes) try {
  ByteReader reader(bytes);
  if (reader.get_text() != kSongFormat) return std::nullopt;
  Song song{.seconds = reader.get<double>(),
            .silent = reader.get<uint8_t>() != 0,
            .beats = get_list<Beat>(reader),
            .sections = get_list<SongSection>(reader)};
  for (auto count = reader.get<uint64_t>(); count > 0; --count)
    song.envelopes.push_back({reader.get<PitchBand>(), get_list<uint16_t>(reader)});
  return reader.done() ? std::optional(std::move(song)) : std::nullopt;
} catch (const std::runtime_error&) {
  return std::nullopt;
}

}  // namespace plunge
