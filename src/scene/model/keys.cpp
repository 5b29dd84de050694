#include "scene/model/keys.h"

#include "scene/model/caption_reader.h"
#include "scene/model/choices.h"
#include "scene/model/look_keys.h"

namespace plunge {
namespace {

using enum Key::Type;

constexpr auto kMostDwell = static_cast<double>(kLargestDwell);

Key choice(std::string_view name, std::string_view help, std::vector<std::string_view> choices) {
  return {.name = name, .type = kChoice, .help = help, .choices = std::move(choices)};
}

Key holding(Key key, std::vector<Key> keys, std::vector<Key::Type> short_form = {}) {
  key.keys = std::move(keys);
  key.short_form = std::move(short_form);
  return key;
}

// With `keys` put in before the one of this name.
Key spliced(Key section, std::string_view before, const std::vector<Key>& keys) {
  section.keys.insert(std::ranges::find(section.keys, before, &Key::name), keys.begin(), keys.end());
  return section;
}

Key required(Key key) {
  key.required = true;
  return key;
}

Key julia() { return {"julia", kPoint, "Draws the Julia set of this constant, [re, im]."}; }

Key video() {
  return holding(
      {"video", kSection, "The film's format."},
      {{"size", kSize, "Width x height in pixels, such as 1920x1080 (the default), or 720p, 1080p, 1440p, 4k, 8k."},
       {"fps", kFrameRate, "Frames a second, such as 60 (the default) or 30000/1001."},
       choice("codec", "How the film is compressed. By default, in the usual way for the output's container.",
              names_in(kCodecChoices)),
       {"crf", kNumber, "Quality: lower is better and larger. H.264 and H.265 go up to 51. By default 18 for H.264.", 0,
        63},
       choice("preset", "How hard the encoder works: slower is smaller. By default auto, which is set up for zooms.",
              {"auto", "ultrafast", "superfast", "veryfast", "faster", "fast", "medium", "slow", "slower", "veryslow",
               "placebo"}),
       choice("encoder", "By default software. The others use video hardware; `plunge devices` lists what works here.",
              names_in(kEncoderChoices))});
}

Key render() {
  return holding(
      {"render", kSection, "How finely the fractal is sampled."},
      {{"samples", kWhole,
        "The least samples a pixel where the picture has fine detail. By default 1 for videos and 4 for stills.", 1,
        1024},
       {"prefilter", kFlag,
        "Whether a sample takes the mean colour of its patch, which removes grain. By default, true."},
       {"pixelation", kNumber, "The size ratio between neighbouring cache levels. By default 2.", 1.1, 4},
       {"shutter", kNumber, "Motion blur in degrees: 360 exposes for a whole frame. By default 0.", 0, 360}});
}

Key hybrid() {
  return {.name = "hybrid",
          .type = kSections,
          .help = "Lines that the steps use in turn, over and over. It takes the place of type and power.",
          .choices = names_in(kFamilies),
          .keys = {choice("type", "The line's formula. By default, mandelbrot.", names_in(kFamilies)),
                   {"power", kWhole, "The line's exponent. By default 2.", 1, kLargestDegree},
                   {"opcodes", kText, "In place of type and power: words such as 'absx sqr rot{30}'."}}};
}

Key fractal() {
  Key type =
      choice("type", "The formula, or a picture of where orbits go. By default, mandelbrot.", names_in(kFamilies));
  const Key orbits =
      choice("family", "The formula whose orbits a Buddhabrot shows. By default, mandelbrot.", type.choices);
  for (const auto& density : kDensityChoices) type.choices.push_back(density.name);
  return holding(
      {"fractal", kSection, "What is drawn."},
      {type,
       parameter_key(parameter("power")),
       hybrid(),
       julia(),
       orbits,
       {"dwells", kDwells, "A Nebulabrot's iteration limits for red, green and blue. By default [5000, 500, 50].", 1,
        kMostDwell},
       {"exposure", kNumber, "Brightens a Buddhabrot by so many stops.", -20, 20},
       {"seed", kWhole, "Picks a Buddhabrot's random samples.", 0, 1e15}},
      {kChoice});
}

Key music() {
  return holding(
      {"music", kSection, "A sound track, trimmed and faded to the film."},
      {required({"file", kText, "A sound file, relative to the scene."}),
       {"start", kTime, "How far into the file the film begins."},
       {"fade_in", kTime, "How long the sound takes to rise. By default 0."},
       {"fade_out", kTime, "How long the sound takes to die away. By default 2 seconds."},
       {"tempo", kNumber, "Beats a minute, exactly even. By default the beats are found by listening.", 10, 600},
       {"first_beat", kTime, "How far into the file the first bar begins. By default it is found."},
       {"beats_per_bar", kWhole, "The beats in a bar. By default 3 or 4, whichever fits.", 1, 32}},
      {kText});
}

Key grade(std::string_view help) { return holding({"grade", kSection, help}, parameter_keys("grade")); }

Key keyframes() {
  const Key keyframes = holding(
      required({"keyframes", kSections, "What is on screen when. One keyframe makes a still."}),
      {{"time", kTime, "When it is reached, in seconds, m:ss or h:mm:ss. Times rise strictly, by default from 0."},
       {"speed", kNumber, "In place of a time: the octaves a second of the leg that ends here.", 0.001, 1000},
       {"center", kPoint, "The middle of the picture, [re, im], to any number of digits. By default [-0.75, 0]."},
       {"radius", kScale, "Half the picture's shorter side, in the complex plane. By default 1.5."},
       {"zoom", kScale, "In place of a radius: radius = 2 / zoom."},
       julia(),
       grade("Moves the grade."),
       {"ease", kFlag, "Whether motion is gentle at this keyframe. By default, as the scene says."},
       {"fly", kFlag, "Reaches this view by zooming out, across and in."},
       {"period", kWhole, "A note of a minibrot's period, as `plunge find` prints it. It changes nothing.", 1,
        kMostDwell}});
  return spliced(spliced(keyframes, "julia", parameter_keys()), "ease", keyframe_look_keys());
}

}  // namespace

std::string_view fractal_type_name(const Family& family, const std::optional<DensitySettings>& density) {
  return density ? name_in(kDensityChoices, density->kind) : family.name;
}

Key parameter_key(const Parameter& parameter) {
  return {.name = parameter.key(),
          .type = parameter.scale == Parameter::Scale::kWholeLogarithmic ? kWhole : kNumber,
          .help = parameter.help,
          .least = parameter.least,
          .most = parameter.most,
          .may_be_auto = parameter.is_automatic() || parameter.name == "stretch",
          .usual = parameter.is_automatic() ? std::nullopt : std::optional(parameter.usual)};
}

std::vector<Key> parameter_keys(std::string_view group) {
  std::vector<Key> keys;
  for (const Parameter& parameter : kParameters)
    if (parameter.group() == group) keys.push_back(parameter_key(parameter));
  return keys;
}

const Key& scene_keys() {
  static const Key rest = holding(
      {"", kSection, "A fractal zoom for plunge."},
      {{"version", kWhole, "The version of the scene format.", 1, kSceneVersion},
       video(),
       render(),
       fractal(),
       choice("julia_view", "Also shows the Julia set of the view's centre. In a portrait film, beside puts it below.",
              names_in(kJuliaViewChoices)),
       holding(
           {"palette_sizes", kSections,
            "Gives the palette's size for each range of counts, in place of an automatic one."},
           {required({"at", kNumber, "A count, above the one before.", 0, 1e15}),
            required({"size", kNumber, "The iterations that a cycle of the palette spans about there.", 0.1, 1e18})}),
       {"flip", kFlag, "Draws the imaginary axis downward."},
       grade("Adjusts the finished picture, under the captions."),
       {"ease", kFlag, "Starts, stops and passes through every keyframe gently."},
       {"bounce", kFlag, "Plays forward and then backward, as a seamless loop."},
       {"loop", kFlag, "Leaves out the last frame, for a film that ends as it begins."},
       music(),
       {"drive", kDrive, "Makes tracks follow formulas of the time, the depth and the music."},
       {"depth_counter", kFlag, "Shows the magnification in a corner."},
       holding({"fade", kSection, "Fades in and out; one time serves for both."},
               {{"in", kTime, "How long the film takes to appear."},
                {"out", kTime, "How long the film takes to vanish."},
                {"color", kColour, "What it fades from and to. By default, black."}},
               {kTime}),
       keyframes()});
  static const Key scene = spliced(spliced(rest, "depth_counter", caption_keys()), "flip", look_keys());
  return scene;
}

}  // namespace plunge
