#include "scene/model/load.h"

#include <fmt/format.h>

#include "core/base/error.h"
#include "core/base/text.h"
#include "scene/model/caption_reader.h"
#include "scene/model/drive_reader.h"
#include "scene/model/field.h"
#include "scene/model/hybrid_reader.h"
#include "scene/model/keyframes.h"
#include "scene/model/look_reader.h"

namespace plunge {
namespace {

namespace fs = std::filesystem;

// Before all else, as a later version's keys would be taken for mistakes.
void refuse_later_version(const TextTree& root, const std::string& name) {
  for (size_t i = 0; root.kind == TextTree::Kind::kMap && i + 1 < root.items.size(); i += 2) {
    if (lower_case(root.items[i]->text) != "version") continue;
    const Field version(*root.items[i + 1], scene_keys().keys.front(), "version", name, root.items[i]->line);
    if (version.decimal().to_double() > kSceneVersion)
      version.fail(fmt::format("is above {}, the highest that this plunge reads; upgrade plunge", kSceneVersion));
    version.whole();
  }
}

void read_video(const Section& section, VideoSettings& video) {
  if (const auto size = section.find("size")) video.size = size->size(), video.size_place = size->place();
  if (const auto fps = section.find("fps")) video.fps = fps->frame_rate(), video.fps_place = fps->place();
  if (const auto codec = section.find("codec")) video.codec = codec->choice(kCodecChoices);
  if (const auto preset = section.find("preset")) {
    video.preset = preset->choice_name();
    video.preset_place = preset->place();
  }
  if (const auto encoder = section.find("encoder")) {
    video.encoder = encoder->choice(kEncoderChoices);
    video.encoder_place = encoder->place();
  }
  if (const auto crf = section.find("crf")) {
    video.crf = crf->number();
    video.crf_place = crf->place();
    if (crf->number() > 51 && (video.codec == Codec::kH264 || video.codec == Codec::kH265))
      crf->must_be("at most 51 for H.264 and H.265");
  }
}

void read_render(const Section& section, RenderSettings& render) {
  if (const auto samples = section.find("samples")) render.samples = static_cast<int>(samples->whole());
  if (const auto prefilter = section.find("prefilter")) render.prefilter = prefilter->flag();
  section.read("pixelation", render.pixelation, &Field::number);
  section.read("shutter", render.shutter, &Field::number);
}

void read_type(const Field& type, Scene& scene) {
  if (const Family* family = type.row_in(kFamilies))
    scene.formula.family = *family;
  else
    scene.density = DensitySettings{.kind = type.choice(kDensityChoices)};
}

void read_density(const Section& section, DensitySettings& density) {
  if (const auto julia = section.find("julia")) julia->fail("does not apply to a Buddhabrot; remove it");
  section.read("exposure", density.exposure, &Field::number);
  section.read("seed", density.seed, &Field::whole);
  const auto dwells = section.find("dwells");
  if (!dwells) return;
  if (density.kind != DensitySettings::Kind::kNebulabrot)
    dwells->fail("applies only to a nebulabrot; give the keyframes a dwell instead");
  if (dwells->is_text() || dwells->items().size() != density.dwells.size())
    dwells->must_be("three dwells, for red, green and blue, such as [5000, 500, 50]");
  std::ranges::transform(dwells->items(), density.dwells.begin(), &Field::whole);
}

// Returns the section, unless the field is only a type.
std::optional<Section> read_fractal(const Field& field, Scene& scene) {
  if (field.is_text()) {
    read_type(field.as_first_key(), scene);
    return std::nullopt;
  }
  Section section = field.section();
  if (const auto type = section.find("type")) read_type(*type, scene);
  if (const auto power = section.find("power")) scene.formula.power = read_power(*power);
  if (const auto hybrid = section.find("hybrid")) scene.formula = read_hybrid(*hybrid, section);
  section.read("julia", scene.formula.julia, &Field::point);
  if (scene.density) read_density(section, *scene.density);
  for (const char* name : {"family", "dwells", "exposure", "seed"})
    if (const auto stray = section.find(name); stray && !scene.density)
      stray->fail("applies only to the types buddhabrot, anti_buddhabrot and nebulabrot");
  if (const auto family = section.find("family")) read_type(*family, scene);
  return section;
}

Music read_music(const Field& field, const SceneFiles& files) {
  if (field.is_text()) return {.file = files.find(field, field.text()), .place = field.place()};
  const Section section = field.section();
  const Field file = section.required("file");
  Music music{.file = files.find(file, file.text()), .place = field.place()};
  section.read("start", music.start, &Field::time);
  section.read("fade_in", music.fade_in, &Field::time);
  section.read("fade_out", music.fade_out, &Field::time);
  section.read("tempo", music.beat.tempo, &Field::number);
  section.read("first_beat", music.beat.first_beat, &Field::time);
  section.read("beats_per_bar", music.beat.beats_per_bar, &Field::whole);
  return music;
}

void read_palette_sizes(const Field& field, Scene& scene) {
  constexpr double kMostCycles = 50'000;
  const auto is_fixed = [](const Keyframe& key) {
    return key.numbers.or_usual(parameter("palette_size")) != kAutomatic;
  };
  if (std::ranges::any_of(scene.keyframes, is_fixed))
    field.fail("cannot stand beside a keyframe's palette_size; remove one of them");
  double cycles = 0;
  for (const Field& item : field.items()) {
    const Section section = item.section();
    const PhaseCurve::CycleGoal size{section.required("at").number(), section.required("size").number()};
    if (!scene.palette_sizes.empty()) {
      const PhaseCurve::CycleGoal& last = scene.palette_sizes.back();
      if (size.count <= last.count) section.required("at").must_be("above the one before");
      const double growth = size.cycle / last.cycle - 1;
      cycles += (size.count - last.count) / last.cycle * (growth == 0 ? 1 : std::log1p(growth) / growth);
    }
    if (cycles > kMostCycles)
      item.fail(fmt::format("makes more than {} cycles of the palette; give larger sizes", kMostCycles));
    scene.palette_sizes.push_back(size);
  }
}

Finishing read_finishing(const Section& top, const SceneFiles& files) {
  Finishing finishing;
  if (const auto music = top.find("music"); music && files.lacking == nullptr)
    finishing.music = read_music(*music, files);
  top.read("depth_counter", finishing.depth_counter, &Field::flag);
  // The scene in a still's file may be opened where its fonts and logos are not, and a still shows no captions.
  if (files.lacking == nullptr) finishing.captions = read_captions(top, files);
  if (const auto fade = top.find("fade"); fade && fade->is_text()) {
    finishing.fade_in = finishing.fade_out = fade->time();
  } else if (fade) {
    fade->section().read("in", finishing.fade_in, &Field::time);
    fade->section().read("out", finishing.fade_out, &Field::time);
    fade->section().read("color", finishing.fade_colour, &Field::colour);
  }
  return finishing;
}

void read_julia_view(const Field& field, Scene& scene) {
  scene.julia_view = field.choice(kJuliaViewChoices);
  if (scene.julia_view != JuliaView::kNone && (scene.formula.julia || scene.density))
    field.fail("cannot be added to a Julia set or a Buddhabrot; remove it");
}

}  // namespace

Scene parse_scene(std::string_view bytes, const std::string& name, const fs::path& folder, FileAccess access,
                  std::vector<std::string>* lacking, std::span<const int> lines) {
  Scene scene{.name = name, .text = decode_text(bytes, name), .folder = folder};
  const std::shared_ptr<const TextTree> root = parse_yaml(without_paste_marks(scene.text), name, lines);
  refuse_later_version(*root, name);
  const Section top = Field(*root, scene_keys(), "", name, root->line).section();
  const SceneFiles files{folder, access, scene.inputs, lacking};

  if (const auto video = top.find("video")) read_video(video->section(), scene.video);
  if (const auto render = top.find("render")) read_render(render->section(), scene.render);
  const std::optional<Field> fractal = top.find("fractal");
  read_keyframes(top.required("keyframes"), fractal ? read_fractal(*fractal, scene) : std::nullopt, scene);
  if (const auto julia_view = top.find("julia_view")) read_julia_view(*julia_view, scene);
  read_look(top, files, scene);
  read_drives(top, scene);
  turn_on_moving_light(scene);
  if (const auto sizes = top.find("palette_sizes")) read_palette_sizes(*sizes, scene);
  if (const auto grade = top.find("grade")) read_numbers(grade->section(), "grade.", scene.keyframes.front().numbers);
  top.read("flip", scene.flip, &Field::flag);
  top.read("ease", scene.ease, &Field::flag);
  top.read("bounce", scene.bounce, &Field::flag);
  top.read("loop", scene.loop, &Field::flag);
  scene.finishing = read_finishing(top, files);
  return scene;
}

std::vector<WrittenLine> written_hybrid(const Scene& scene) {
  const std::shared_ptr<const TextTree> root = parse_yaml(without_paste_marks(scene.text), scene.name);
  const std::optional<Field> fractal = Field(*root, scene_keys(), "", scene.name, root->line).section().find("fractal");
  const std::optional<Field> hybrid = fractal && fractal->is_map() ? fractal->section().find("hybrid") : std::nullopt;
  std::vector<WrittenLine> lines;
  if (hybrid) std::ranges::transform(hybrid->items(), std::back_inserter(lines), read_formula_line);
  return lines;
}

}  // namespace plunge
