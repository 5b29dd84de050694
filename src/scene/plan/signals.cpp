#include "scene/plan/signals.h"

#include <fmt/format.h>

#include <set>

#include "core/base/error.h"

namespace plunge {
namespace {

constexpr size_t kMostBands = 32;

std::optional<PitchBand> band_of(const ExpressionInput& input) {
  if (input.name == "band") return PitchBand{input.arguments[0], std::min(input.arguments[1], kHighestPitch)};
  for (const auto& [name, band] :
       {std::pair("loudness", kLoudness), {"bass", kBass}, {"mid", kMid}, {"treble", kTreble}})
    if (input.name == name) return band;
  return std::nullopt;
}

std::vector<Expression> frame_expressions(const Scene& scene) {
  std::vector<Expression> expressions = frame_parts_of_looks(scene);
  for (const Drive& drive : scene.drive) expressions.push_back(drive.expression);
  return expressions;
}

}  // namespace

std::vector<Expression> frame_parts_of_looks(const Scene& scene) {
  std::set<const Expression*> seen;  // Keyframes share their formulas.
  std::vector<Expression> parts;
  for (const Look* look : scene.looks())
    for (const Layer& layer : look->layers)
      for (const Expression* formula : layer.formulas())
        if (seen.insert(formula).second) std::ranges::move(formula->frame_parts(), std::back_inserter(parts));
  return parts;
}

bool follows_music(const Expression& expression) {
  return std::ranges::any_of(expression.steps(), [](const Expression::Step& step) {
    return step.input && step.input->name != "t" && step.input->name != "zoom";
  });
}

bool follows_music(const Scene& scene) {
  return std::ranges::any_of(frame_expressions(scene), [](const Expression& each) { return follows_music(each); });
}

bool follows_beat(const Scene& scene) {
  return std::ranges::any_of(frame_expressions(scene), [](const Expression& each) {
    return each.reads("beat") || each.reads("beats") || each.reads("bars");
  });
}

std::vector<PitchBand> bands_followed(const Scene& scene) {
  std::set<PitchBand> bands;
  for (const Expression& expression : frame_expressions(scene))
    for (const Expression::Step& step : expression.steps())
      if (const auto band = step.input ? band_of(*step.input) : std::nullopt) bands.insert(*band);
  if (bands.size() > kMostBands)
    throw InputError(fmt::format("{}the scene follows {} bands of it, but may follow {} at most",
                                 scene.finishing.music.value_or(Music()).place, bands.size(), kMostBands));
  return {bands.begin(), bands.end()};
}

std::vector<double> music_signal(const ExpressionInput& input, const Song& song, std::span<const double> times,
                                 double span) {
  const std::optional<PitchBand> band = band_of(input);
  std::vector<double> values(times.size());
  std::ranges::transform(times, values.begin(), [&](double time) {
    if (band) return song.level(*band, time, span);
    if (input.name == "beat") return song.pulse(time, span);
    // A count turns over in the frame nearest to its beat, where `beat` is 1.
    const double end = time + span / 2;
    const auto count = [&](double (Song::*at)(double) const) {
      return std::max((song.*at)(time), std::ceil((song.*at)(end)) - 1);
    };
    if (input.name == "beats") return count(&Song::beats_at);
    if (input.name == "bars") return count(&Song::bars_at);
    if (input.name == "section") return static_cast<double>(song.section_at(end));
    return song.sections.empty() || time > song.seconds ? 0 : song.sections[song.section_at(end)].energy;
  });
  return values;
}

}  // namespace plunge
