#include "authoring/compose/colouring.h"

#include <fmt/format.h>

namespace plunge::compose {
namespace {

// The cue at that time, which is added if there is none. Times are written in hundredths.
Cue& cue_at(std::vector<Cue>& cues, double time) {
  const auto next = std::ranges::lower_bound(cues, time - 0.02, {}, &Cue::time);
  return next->time < time + 0.02 ? *next : *cues.insert(next, {{.time = time}});
}

}  // namespace

std::string change_palettes(std::vector<Cue>& cues, const ColourScheme& scheme, const Pace& pace) {
  // In seconds. A drop changes colour at once.
  constexpr double kShortestPalette = 6, kUsualPalette = 25, kLongestPalette = 70, kQuickFade = 0.2, kFade = 2,
                   kSlowFade = 6;
  std::vector<Pace::Stretch> sections = pace.stretches();
  std::erase_if(sections, [](const Pace::Stretch& stretch) { return !stretch.begins_section; });
  sections.push_back({pace.to(), 0});
  bool is_quiet = sections.front().is_quiet();
  const std::string first = scheme.palette(0, is_quiet);
  double changed_at = pace.from();
  int variant = 0;
  const auto change = [&](double time, bool quiet, double crossfade) {
    // Coming back from a quiet section, the same colours return at full strength.
    if (quiet == is_quiet || quiet) ++variant;
    Cue& cue = cue_at(cues, changed_at = time);
    cue.palette = scheme.palette(variant, is_quiet = quiet);
    cue.crossfade = crossfade;
  };
  for (const Pace::Stretch& section : std::span(sections).subspan(1)) {
    const double from = changed_at, parts = std::ceil((section.from - from) / kLongestPalette);
    for (int part = 1; part < parts; ++part)
      change(std::round(std::lerp(from, section.from, part / parts)), is_quiet, kSlowFade);
    const bool differs = section.is_quiet() != is_quiet || section.is_drop;
    if (section.from < pace.to() - kShortestPalette &&
        section.from - changed_at >= (differs ? kShortestPalette : kUsualPalette))
      change(section.from, section.is_quiet(), section.is_drop ? kQuickFade : kFade);
  }
  return first;
}

std::vector<std::pair<std::string, std::string>> drive_lines(double liveliness, bool has_beat, bool is_loop) {
  std::vector<std::pair<std::string, std::string>> lines;
  const auto add = [&](const char* track, double amount, const char* signal) {
    if (liveliness > 0) lines.emplace_back(track, fmt::format("{:.2g} * {}", amount * liveliness, signal));
  };
  if (!is_loop) add("palette_offset", 0.06, "total(bass)");
  if (has_beat) add("grade.exposure", 0.2, is_loop ? "beat" : "beat * loudness");
  if (!is_loop) add("grade.glow", 0.25, "smooth(bass, 0.2)");
  return lines;
}

}  // namespace plunge::compose
