#include "apps/explorer/messages.h"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "apps/explorer/rhythm_cache.h"
#include "scene/model/camera.h"
#include "scene/model/keys.h"
#include "scene/model/load.h"
#include "scene/palettes/looks.h"
#include "scene/palettes/named.h"
#include "scene/palettes/stops.h"
#include "scene/plan/advice.h"
#include "scene/plan/travel.h"
#include "scene/syntax/values.h"
#include "video/music/analysis.h"
#include "video/music/snap.h"

namespace plunge::explorer {
namespace {

template <class Value>
Json or_null(const std::optional<Value>& value) {
  return value ? Json(*value) : Json();
}

Json swatch_json(const Palette& palette) {
  constexpr int kColours = 32;
  Json colours = Json::array();
  for (int i = 0; i < kColours; ++i) colours.push_back(colour_text(palette.at(static_cast<double>(i) / kColours)));
  return colours;
}

// Few enough stops to edit by hand. A palette that is that short already keeps them all.
Json stops_json(const Palette& palette) {
  constexpr size_t kMostKept = 48, kMostChosen = 24;
  const Palette shorter = palette.stops.size() <= kMostKept ? palette : simplified(palette, 6.0 / 255, kMostChosen);
  Json stops = Json::array();
  for (const Palette::Stop& stop : shorter.stops)
    stops.push_back({{"at", stop.position}, {"color", colour_text(stop.colour)}});
  return stops;
}

// What the top level, or one keyframe, chooses.
Json colours_json(const Look& look) {
  const auto named = std::ranges::find(named_palettes(), look.palette(), &NamedPalette::palette);
  return {{"name", look.name},
          {"palette", named == named_palettes().end() ? "" : named->name},
          {"swatch", swatch_json(look.palette())},
          {"stops", stops_json(look.palette())}};
}

Json hybrid_json(const Scene& scene) {
  Json lines = Json::array();
  for (const auto& [type, line] : written_hybrid(scene))
    lines.push_back({{"type", type}, {"power", line.degree()}, {"opcodes", line.text()}});
  return lines;
}

Json look_json(const Scene& scene) {
  const Look& look = scene.look;
  const std::string_view type = fractal_type_name(scene.formula.family, scene.density);
  const DensitySettings density = scene.density.value_or(DensitySettings());
  const auto& [red, green, blue] = density.dwells;
  const Json hybrid = hybrid_json(scene);
  Json json = {
      {"digest",
       digest_of(look, scene.flip, type, hybrid.dump(), red, green, blue, density.exposure, density.seed).hex()},
      {"type", type},
      {"hybrid", hybrid},
      {"density", scene.density.has_value()},
      {"flip", scene.flip},
      {"slope", look.lighting.slope},
      {"angle", look.lighting.angle},
      {"distance", look.lighting.distance},
      {"layered", look.layers.size() > 1},
      {"lit", look.lighting.slope > 0 || look.any_layer(&Layer::is_lit)}};
  json.update(colours_json(look));
  return json;
}

Json keyframes_json(const Scene& scene, const Plan& plan, bool surveyed) {
  Json keyframes = Json::array();
  for (const Keyframe& key : scene.keyframes) {
    Json names = Json::array();
    if (key.center) names.push_back("center");
    if (key.radius) names.push_back("radius");
    if (key.skew || key.auto_skew) names.push_back("stretch");
    if (key.julia) names.push_back("julia");
    for (const auto& [track, value] : key.numbers)
      names.push_back(track.starts_with("layers.")     ? "layers"
                      : track.starts_with("lighting.") ? find_parameter(track)->key()
                                                       : std::string_view(track));
    const Frame frame = plan.at(key.time);
    keyframes.push_back({{"time", key.time},
                         {"line", key.line},
                         {"names", names},
                         {"moment", moment_json(plan, key.time)},
                         {"colours", key.look ? colours_json(*key.look) : Json()},
                         {"planned", surveyed ? Json{{"dwell", frame.dwell}, {"cycle", frame.palette_size}} : Json()}});
  }
  return keyframes;
}

// At even times: the depth in powers of ten, and the speed in octaves a second, or the like sideways.
Json plot_json(const Timeline& timeline) {
  constexpr int kSteps = 240;
  const double step = timeline.end_time() / kSteps;
  Json depths = Json::array(), speeds = Json::array();
  for (int i = 0; step > 0 && i <= kSteps; ++i) {
    const double instant = step / 64, time = i * step - (i == kSteps ? instant : 0);
    const View view = timeline.keyed_at(time).view;
    const Travel travel = Travel::between(view, timeline.keyed_at(time + instant).view);
    depths.push_back(-view.radius.log10());
    speeds.push_back(std::hypot(travel.octaves, travel.radii / std::log(2)) / instant);
  }
  return {{"depths", depths}, {"speeds", speeds}};
}

std::string_view phase_name(JobState::Phase phase) {
  using enum JobState::Phase;
  switch (phase) {
    case kIdle:
      return "idle";
    case kRunning:
      return "running";
    case kStopped:
      return "stopped";
    case kFailed:
      return "failed";
    case kFinished:
      return "finished";
  }
  return "";
}

Decimal read_decimal(const Json& value, std::string_view name, double largest) {
  const auto& text = value.get_ref<const std::string&>();
  const std::optional<Decimal> number = std::ssize(text) <= 2 * kMostDigits ? Decimal::parse(text) : std::nullopt;
  if (!number || abs(number->to_floatexp()) > largest)
    throw InputError(fmt::format("{} must be a number within {:g} of 0", name, largest));
  return *number;
}

Point read_point(const Json& re, const Json& im, std::string_view name) {
  return {read_decimal(re, name, kLargestCoordinate), read_decimal(im, name, kLargestCoordinate)};
}

double read_parameter(const Json& value, std::string_view name, const Parameter& row) {
  return read_number(value, name, row.least, row.most);
}

// With no Julia constant.
Formula read_formula(const Json& json, const Scene& scene) {
  if (scene.formula.is_hybrid()) return Formula::of(scene.formula.hybrid);
  const double power = read_parameter(json.at("power"), "power", parameter("power"));
  if (std::abs(power) <= 1) throw InputError("the power must be above 1 or below -1");
  return {scene.formula.family, power};
}

Skew read_skew(const Json& view) {
  if (!view.contains("stretch")) return {};
  return {read_parameter(view.at("stretch"), "the stretch", parameter("stretch")),
          read_parameter(view.at("stretch_angle"), "the stretch's angle", parameter("stretch_angle"))};
}

Frame read_frame(const Json& json, const Scene& scene, double look_time) {
  const Timeline timeline(scene);
  const Json &view = json.at("view"), &julia = json.at("julia");
  Frame frame{
      .view = View::at(read_point(view.at("re"), view.at("im"), "the centre"),
                       read_decimal(view.at("radius"), "the radius", kLargestRadius).to_floatexp(),
                       read_parameter(view.at("rotation"), "the rotation", parameter("rotation")), read_skew(view)),
      .formula = read_formula(json, scene),
      .palette_offset = read_parameter(json.at("offset"), "the palette's offset", parameter("palette_offset")),
      .look = timeline.keyed_at(look_time).look};
  if (!julia.is_null()) frame.formula.julia = read_point(julia.at(0), julia.at(1), "the Julia constant");
  if (const Json& dwell = json.at("dwell"); !dwell.is_null())
    frame.dwell = std::llround(read_parameter(dwell, "the dwell", parameter("dwell")));
  if (const Json& cycle = json.at("cycle"); !cycle.is_null())
    frame.palette_size = read_parameter(cycle, "the palette size", parameter("palette_size"));

  timeline.add_drive(frame, look_time);
  if (scene.density) frame.view.skew = {};

  const FloatExp radius = frame.view.radius;
  if (radius <= 0 || radius.log10() < -kMostDigits)
    throw InputError(fmt::format("the explorer draws down to radius 1e-{}", kMostDigits));
  const double least = scene.density ? kSmallestDensityRadius : frame.formula.perturbable() ? 0 : kSmallestPlainRadius;
  if (radius < least * (1 - 1e-12))
    throw InputError(fmt::format("this formula can be drawn down to radius {:g}", least));
  return frame;
}

Tuning read_tuning(const Json& json) {
  if (json.is_null()) return {};
  Tuning tuning{.dwell = std::llround(read_parameter(json.at("dwell"), "the dwell", parameter("dwell"))),
                .cycle = read_parameter(json.at("cycle"), "the palette size", parameter("palette_size")),
                .goals = {},
                .shift = read_number(json.at("shift"), "the palette's shift", -1, 1)};
  // Release 1.1.0 called them wishes.
  for (const Json& goal : json.at(json.contains("goals") ? "goals" : "wishes"))
    tuning.goals.push_back(
        {read_number(goal.at(0), "a count", -1e18, 1e18), read_number(goal.at(1), "a cycle", 1, 1e18)});
  if (tuning.goals.empty()) throw InputError("an automatic palette needs a cycle");
  return tuning;
}

}  // namespace

Json view_json(const View& view) {
  const Point center = view.offset == ComplexExp() ? view.anchor : view.center();
  Json json = {{"re", center.re.text()},
               {"im", center.im.text()},
               {"radius", Decimal::significant(view.radius, 15).text()},
               {"rotation", view.rotation + 0.0}};
  if (!view.skew.is_none()) json.update({{"stretch", view.skew.stretch}, {"stretch_angle", view.skew.angle + 0.0}});
  return json;
}

Json moment_json(const Plan& plan, double time) {
  // The page writes these values into keyframes, so they leave out the drive. That is added when a view is drawn.
  const Frame frame = plan.timeline().keyed_at(time);
  Hasher look;
  frame.look->hash_frame_into(look);
  const TrackNumbers numbers = plan.timeline().numbers(time);
  look.add(numbers);
  const bool needs_time = frame.look->keyed != Look::Keyed::kNot || !plan.timeline().drive().empty() ||
                          !numbers.empty() || !plan.timeline().numbers(0).empty();
  for (const Drive& drive : plan.scene().drive)
    look.add(drive.track, plan.timeline().drive().amount(drive.track, time).value_or(0));
  const std::optional<Point>& julia = frame.formula.julia;
  return {{"view", view_json(frame.view)},
          {"autoStretch", plan.timeline().skew_is_auto(time)},
          {"power", frame.formula.is_hybrid() ? Json() : Json(frame.formula.power)},
          {"julia", julia ? Json::array({julia->re.text(), julia->im.text()}) : Json()},
          {"dwell", or_null(unless_automatic(frame.dwell))},
          {"cycle", or_null(unless_automatic(frame.palette_size))},
          {"offset", frame.palette_offset},
          {"look", needs_time ? Json{{"time", time}, {"digest", look.digest().hex()}} : Json()}};
}

Json tuning_json(const Tuning& tuning) {
  Json goals = Json::array();
  for (const PhaseCurve::CycleGoal& goal : tuning.goals) goals.push_back(Json::array({goal.count, goal.cycle}));
  return {{"dwell", tuning.dwell}, {"cycle", tuning.cycle}, {"goals", goals}, {"shift", tuning.shift}};
}

Json job_json(const JobState& job) {
  return {{"phase", phase_name(job.phase)},
          {"number", job.number},
          {"kind", job.kind},
          {"output", job.output.filename().string()},
          {"fraction", job.fraction},
          {"text", job.text},
          {"note", job.note}};
}

Json rhythm_json(const Song& song, const Music& music) {
  constexpr size_t kMostPeaks = 100'000;
  constexpr int kLevelsInStep = (BandEnvelope::kFull + 1) / 256;
  const std::vector<uint16_t>& levels = song.envelope(kLoudness).levels;
  const size_t stride = levels.size() / kMostPeaks + 1;
  std::vector<int> peaks((levels.size() + stride - 1) / stride);
  for (size_t i = 0; i < levels.size(); ++i) peaks[i / stride] = std::max(peaks[i / stride], levels[i] / kLevelsInStep);
  Json beats = Json::array();
  for (const Beat& beat : song.beats) beats.push_back({{"time", beat.time}, {"strength", beat.strength}});
  return {{"beats", beats},
          {"reach", kSnapReach},
          {"waveform", peaks},
          {"rate", BandEnvelope::kRate / static_cast<double>(stride)},
          {"lack", or_null(lack_of_beat(song, {.file = music.file.filename()}))}};
}

Json palettes_json() {
  Json palettes = Json::array();
  for (const NamedPalette& named : named_palettes())
    palettes.push_back({{"name", named.name}, {"swatch", swatch_json(named.palette)}});
  return palettes;
}

Json looks_json() {
  Json looks = Json::array();
  for (const NamedLook& named : named_looks())
    looks.push_back({{"name", named.name}, {"description", named.description}});
  return looks;
}

Json parameters_json() {
  Json parameters = Json::array();
  for (const Parameter& row : kParameters)
    parameters.push_back({{"name", row.name}, {"least", row.least}, {"most", row.most}, {"help", row.help}});
  return parameters;
}

Json outline_json(const Scene& scene, const Survey* survey) {
  const Plan plan(scene, survey != nullptr ? *survey : Survey());
  return {{"width", scene.video.size.width},
          {"height", scene.video.size.height},
          {"fps", scene.video.fps.per_second()},
          {"look", look_json(scene)},
          {"keyframes", keyframes_json(scene, plan, survey != nullptr)},
          {"plot", plot_json(plan.timeline())},
          {"music", scene.finishing.music ? Json(music_key(*scene.finishing.music).hex()) : Json()},
          {"survey", survey_key(scene).hex()},
          {"surveyed", survey != nullptr},
          {"warnings", scene_warnings(scene)}};
}

double read_number(const Json& value, std::string_view name, double least, double most) {
  if (!value.is_number() || value.get<double>() < least || value.get<double>() > most)
    throw InputError(fmt::format("{} must be a number from {:g} to {:g}", name, least, most));
  return value.get<double>();
}

ViewRequest read_view_request(const Json& request, std::shared_ptr<const Scene> scene) {
  const Json look = request.at("moment").value("look", Json());
  const double look_time = look.is_null() ? 0 : read_number(look.at("time"), "the look's time", 0, kLongestTime);
  Frame frame = read_frame(request.at("moment"), *scene, look_time);
  return {.scene = std::move(scene),
          .frame = std::move(frame),
          .tuning = read_tuning(request.at("tuning")),
          .look_time = look_time};
}

}  // namespace plunge::explorer
