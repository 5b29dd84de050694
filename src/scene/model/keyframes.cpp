#include "scene/model/keyframes.h"

#include <fmt/format.h>

#include <ranges>

#include "scene/model/camera.h"
#include "scene/syntax/values.h"

namespace plunge {
namespace {

std::optional<Field> radius_field(const Section& section) {
  std::optional<Field> radius = section.find("radius"), zoom = section.find("zoom");
  if (radius && zoom) zoom->fail("and radius say the same thing, as radius = 2 / zoom; remove one");
  return radius ? radius : zoom;
}

FloatExp read_radius(const Field& field) {
  const bool is_zoom = field.key().name == "zoom";
  const FloatExp radius = is_zoom ? 2 / field.scale() : field.scale();
  if (radius > kLargestRadius)
    field.must_be(is_zoom ? fmt::format("at least {:g}; for a tiny view, write radius instead", 2 / kLargestRadius)
                          : fmt::format("at most {:g}; for a magnification, write zoom instead", kLargestRadius));
  return radius;
}

Keyframe read_keyframe(const Section& section, int line) {
  Keyframe keyframe{.line = line};
  section.read("center", keyframe.center, &Field::point);
  if (const auto field = radius_field(section)) keyframe.radius = read_radius(*field);
  if (const auto field = section.find("power")) read_power(*field);
  read_numbers(section, "", keyframe.numbers);
  section.read("julia", keyframe.julia, &Field::point);
  section.read("ease", keyframe.ease, &Field::flag);
  section.read("fly", keyframe.fly, &Field::flag);
  return keyframe;
}

void refuse_half_auto(const std::vector<Section>& sections, std::string_view track) {
  std::optional<Field> first;
  for (const Section& section : sections) {
    const std::optional<Field> field = section.find(track);
    if (!first) first = field;
    if (field && first && field->is_auto() != first->is_auto())
      field->must_be(fmt::format("{} as on line {}: a track is all numbers or all auto",
                                 first->is_auto() ? "auto" : "a number", first->line()));
  }
}

// A keyframe that names only one of the two keeps the other from the keyframe before, or else from the first to name
// it.
void read_skews(const std::vector<Section>& sections, std::vector<Keyframe>& keyframes) {
  Skew held;
  for (const Section& section : std::views::reverse(sections)) {
    if (const auto stretch = section.find("stretch"); stretch && !stretch->is_auto()) held.stretch = stretch->number();
    if (const auto angle = section.find("stretch_angle"); angle && !angle->is_auto()) held.angle = angle->number();
  }
  bool is_auto = false;
  for (const Section& section : std::views::reverse(sections))
    if (const auto stretch = section.find("stretch")) is_auto = stretch->is_auto();
  for (size_t i = 0; i < sections.size(); ++i) {
    const std::optional<Field> stretch = sections[i].find("stretch"), angle = sections[i].find("stretch_angle");
    if (stretch) is_auto = stretch->is_auto();
    if (angle && is_auto)
      angle->fail("is chosen by 'stretch: auto'; remove it, or give this keyframe a number as its stretch");
    if (angle && angle->is_auto()) angle->must_be("a number; 'stretch: auto' chooses both the stretch and its angle");
    if (stretch && !is_auto) held.stretch = stretch->number();
    if (angle) held.angle = angle->number();
    if (!is_auto && (stretch || angle)) keyframes[i].skew = held;
    keyframes[i].auto_skew = stretch && is_auto;
  }
}

// The camera's move that ends at a keyframe.
struct Leg {
  const CameraKey &from, &to;
};

Leg leg_for(const Field& field, const std::vector<CameraKey>& camera, size_t index) {
  const auto to = std::ranges::lower_bound(camera, index, {}, &CameraKey::index);
  if (to == camera.begin() || to == camera.end() || to->index != index)
    field.fail("belongs on the keyframe that ends a move: it and an earlier one must each name a center or a radius");
  return {*(to - 1), *to};
}

double time_at_speed(const Field& speed, const Leg& leg, const std::vector<Keyframe>& keyframes) {
  const std::optional<Flight> flight = keyframes[leg.to.index].fly ? Flight::between(leg.from, leg.to) : std::nullopt;
  const double octaves = flight ? flight->octaves() : std::abs((leg.to.radius / leg.from.radius).log2());
  if (octaves == 0) speed.fail("is in octaves a second, but this leg does not zoom; give it a time");
  const double time = keyframes[leg.from.index].time + octaves / speed.number();
  if (time > kLongestTime) speed.fail(fmt::format("makes the film longer than {:.0f} seconds; raise it", kLongestTime));
  return time;
}

void read_times(const std::vector<Section>& sections, const std::vector<CameraKey>& camera, Scene& scene) {
  std::vector<Keyframe>& keyframes = scene.keyframes;
  for (size_t i = 0; i < keyframes.size(); ++i) {
    if (keyframes[i].fly) leg_for(sections[i].required("fly"), camera, i);
    const std::optional<Field> time = sections[i].find("time"), speed = sections[i].find("speed");
    if (time && speed) speed->fail("and time both say when this keyframe comes; remove one");
    if (time) keyframes[i].time = time->time();
    if (speed) keyframes[i].time = time_at_speed(*speed, leg_for(*speed, camera, i), keyframes);
    if (i == 0 || keyframes[i].time - keyframes[i - 1].time >= 1e-9) continue;
    if (!time && !speed) fail_at(scene.name, keyframes[i].line, "this keyframe needs a time, or a speed");
    sections[i]
        .required(time ? "time" : "speed")
        .fail(fmt::format("puts this keyframe at {:g} seconds, but it must come after the one before, at {:g}",
                          keyframes[i].time, keyframes[i - 1].time));
  }
}

// What `fractal` states is where a track starts, and the scene's formula is the one that it starts with.
void start_formula(bool states_power, Scene& scene) {
  Formula& formula = scene.formula;
  Keyframe& first = scene.keyframes.front();
  if (states_power && scene.names("power")) first.numbers.try_emplace("power", formula.power);
  const auto names_julia = [](const Keyframe& key) { return key.julia.has_value(); };
  if (!first.julia && std::ranges::any_of(scene.keyframes, names_julia)) first.julia = formula.julia;
  for (const Keyframe& key : std::views::reverse(scene.keyframes)) {
    formula.power = key.numbers.named("power").value_or(formula.power);
    if (key.julia) formula.julia = key.julia;
  }
}

// Whether the power stays one whole number from 2 up.
bool check_powers(const std::vector<Section>& sections, const Scene& scene) {
  bool perturbable = scene.formula.perturbable();
  for (size_t i = 0; i < sections.size(); ++i) {
    if (sections[i].find("power") && scene.formula.is_hybrid())
      sections[i].required("power").fail("does not apply to a hybrid, whose lines have their own; remove it");
    const double power = scene.keyframes[i].numbers.named("power").value_or(scene.formula.power);
    if (power * scene.formula.power < 0)
      sections[i].required("power").fail("cannot move across the gap from -1 to 1; keep it on one side");
    perturbable = perturbable && power == scene.formula.power;
  }
  return perturbable;
}

void refuse_below(double least, std::string_view what, const std::vector<Section>& sections) {
  for (const Section& section : sections)
    if (const auto field = radius_field(section); field && read_radius(*field) < least * (1 - 1e-12))
      field->fail(
          fmt::format("goes too deep: {} can be drawn down to radius {:g} (zoom {:g})", what, least, 2 / least));
}

void check_density(const std::vector<Section>& sections, const DensitySettings& density) {
  refuse_below(kSmallestDensityRadius, "a Buddhabrot", sections);
  for (const Section& section : sections) {
    for (const std::string_view key : {"julia", "stretch", "stretch_angle"})
      if (const auto field = section.find(key)) field->fail("does not apply to a Buddhabrot; remove it");
    const auto dwell = section.find("dwell");
    if (dwell && !dwell->is_auto() && density.kind == DensitySettings::Kind::kNebulabrot)
      dwell->fail("does not apply to a Nebulabrot, which has three: write 'dwells: [5000, 500, 50]' under 'fractal'");
  }
}

}  // namespace

double read_power(const Field& field) {
  const double power = field.number();
  if (std::abs(power) <= 1) field.must_be("above 1 or below -1");
  return power;
}

void read_numbers(const Section& section, const std::string& prefix, TrackNumbers& numbers) {
  for (const Field& field : section.fields()) {
    const Key& key = field.key();
    const std::string track = prefix + std::string(key.name);
    if (key.type == Key::Type::kSection) read_numbers(field.section(), track + ".", numbers);
    const Parameter* row = find_parameter(track);
    if (row == nullptr || row->home == Parameter::Home::kSkew || (key.may_be_auto && field.is_auto())) continue;
    numbers.try_emplace(track, key.type == Key::Type::kWhole ? static_cast<double>(field.whole()) : field.number());
  }
}

void read_keyframes(const Field& list, const std::optional<Section>& fractal, Scene& scene) {
  std::vector<Section> sections;
  for (const Field& item : list.items()) {
    sections.push_back(item.section());
    scene.keyframes.push_back(read_keyframe(sections.back(), item.line()));
  }
  if (sections.empty()) list.fail("is empty, but needs at least one, such as '- {time: 0, radius: 1.5}'");
  for (const Parameter& parameter : kParameters)
    if (parameter.is_automatic()) refuse_half_auto(sections, parameter.name);
  read_skews(sections, scene.keyframes);
  read_times(sections, camera_keys(scene.keyframes), scene);

  start_formula(fractal && fractal->find("power"), scene);
  if (scene.density) check_density(sections, *scene.density);
  if (!check_powers(sections, scene))
    refuse_below(kSmallestPlainRadius, "a fractional, negative or moving power", sections);
}

}  // namespace plunge
