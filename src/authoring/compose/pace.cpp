#include "authoring/compose/pace.h"

#include <algorithm>
#include <cmath>

namespace plunge::compose {
namespace {

constexpr double kSlowestPace = 0.3;
// Sections whose energies differ by this much have the slowest and the fastest pace. A mastered song seldom has more.
constexpr double kFullContrast = 0.4;
constexpr double kLeastRiseOfADrop = 0.25, kShortestStretch = 2;

// Two bars before a drop, or as much of that as the section before can spare.
double start_of_build(const Song& song, double section, double drop) {
  const std::vector<double> bars = downbeats(song);
  const auto at_drop = std::ranges::lower_bound(bars, drop - 0.1);
  return std::max(at_drop - bars.begin() >= 2 ? at_drop[-2] : drop - 4, std::lerp(section, drop, 0.65));
}

}  // namespace

Pace::Pace(const Song& song, double from, double to) : to_(to) {
  std::vector<SongSection> sections{{from, song.sections.empty() ? 1 : song.sections[song.section_at(from)].energy}};
  for (const SongSection& section : song.sections)
    if (section.time > sections.back().time + kShortestStretch && section.time < to - kShortestStretch)
      sections.push_back(section);
  const auto [quietest, loudest] = std::ranges::minmax(sections, {}, &SongSection::energy);
  // A near silence, such as a fade at the end, must not make all the rest seem alike.
  const double contrast =
      std::clamp(loudest.energy - quietest.energy, kFullContrast * loudest.energy, 0.6 * loudest.energy);
  for (const SongSection& section : sections) {
    const double quietness = contrast > 0 ? std::min(1.0, (loudest.energy - section.energy) / contrast) : 0;
    Stretch stretch{section.time, std::lerp(1.0, kSlowestPace, quietness)};
    if (!stretches_.empty() && stretch.pace > stretches_.back().pace + kLeastRiseOfADrop) {
      const Stretch before = stretches_.back();
      stretches_.push_back(
          {start_of_build(song, before.from, stretch.from), std::lerp(before.pace, stretch.pace, 0.35), false});
      stretch.is_drop = true;
    }
    stretches_.push_back(stretch);
  }
  for (size_t i = 0; i < stretches_.size(); ++i)
    mean_ += stretches_[i].pace * (end_of(i) - stretches_[i].from) / (to - from);
}

double Pace::even_time(double time) const {
  double even = from();
  for (size_t i = 0; i < stretches_.size() && stretches_[i].from < time; ++i)
    even += (std::min(time, end_of(i)) - stretches_[i].from) * stretches_[i].pace / mean_;
  return even;
}

double Pace::time_at(double even) const {
  size_t i = 0;
  while (i + 1 < stretches_.size() && even_time(end_of(i)) < even) ++i;
  return stretches_[i].from + (even - even_time(stretches_[i].from)) * mean_ / stretches_[i].pace;
}

std::vector<double> downbeats(const Song& song) {
  std::vector<double> times;
  for (const Beat& beat : song.beats)
    if (std::abs(beat.bars - std::round(beat.bars)) < 1e-6) times.push_back(beat.time);
  return times;
}

}  // namespace plunge::compose
