#include "import/import.h"

#include <fmt/format.h>

#include "base/error.h"
#include "base/files.h"
#include "base/text.h"
#include "encode/png.h"
#include "import/location.h"
#include "plan/timeline.h"
#include "scene/edition.h"
#include "scene/load.h"
#include "syntax/values.h"

namespace plunge {
namespace {

namespace fs = std::filesystem;

struct Source {
  const std::string &text, &name;
  const ImportOptions& options;
};

Location from_kfr(const Source& source) {
  return read_kalles_fraktaler({parse_key_lines(source.text, source.name), source.name}, source.options.edition);
}

Location from_ini(const Source& source) {
  return read_deepdrill({parse_ini(source.text, source.name), source.name}, source.options);
}

Location from_json(const Source& source) {
  return read_leamare({parse_json(source.text, source.name), source.name}, source.options.job);
}

// Two programs share the extension, and a download may lose its ".f3", so the keys decide.
Location from_toml(const Source& source) {
  const TextTree tree = parse_toml(source.text, source.name);
  const Record keys(tree, source.name), file(tree, source.name);  // Two, so that a glance does not count as reading.
  const bool flat = keys["real"] || keys["imag"] || keys["zoom"];
  const bool nested = keys["program"] || keys["location"] || keys["bailout"] || keys["transform"] || keys["formula"];
  return !flat && (nested || lower_case(source.name).ends_with(".f3.toml")) ? read_fraktaler3(file)
                                                                            : read_rust_fractal(file);
}

struct Format {
  std::string_view extension;
  Location (*read)(const Source&);
};

constexpr auto kTextFormats = std::to_array<Format>(
    {{".kfr", from_kfr}, {".toml", from_toml}, {".ini", from_ini}, {".loc", from_ini}, {".json", from_json}});

std::string extension_of(const fs::path& file) { return lower_case(file.extension().string()); }

bool is_still(const fs::path& file) { return extension_of(file) == ".png"; }

const Format* find_format(const fs::path& file) {
  const auto* format = std::ranges::find(kTextFormats, extension_of(file), &Format::extension);
  return format == kTextFormats.end() ? nullptr : format;
}

Imported finished(const Location& location, const std::string& name, const ImportOptions& options) {
  Imported imported{scene_text(location, decode_text(fs::path(name).filename().string(), name), options)};
  for (const std::string& warning : location.warnings)
    imported.warnings.push_back(fmt::format("{}: {}", name, warning));
  // Some limits span several values, as when a fractional power goes too deep.
  try {
    std::vector<std::string> lacking;
    const Scene scene = parse_scene(imported.yaml, "scene", {}, FileAccess::kNone, &lacking);
    imported.seconds = scene.keyframes.back().time;
    imported.frames = Timeline(scene).frame_count();
  } catch (const InputError& error) {
    const std::string_view what = error.what();
    fail_at(name, 1, fmt::format("plunge cannot draw this formula and view: {}", what.substr(what.find(": ") + 2)));
  }
  return imported;
}

// `text_of` gives the PNG's text with a keyword.
template <class TextOf>
Imported from_still(TextOf text_of, const std::string& name, const ImportOptions& options) {
  const std::optional<std::string> yaml = text_of("plunge:scene");
  if (!yaml)
    fail_at(name, 1,
            "this picture carries no scene: it is not a still from plunge, or another program has saved it since");
  std::vector<std::string> lacking;
  const FileAccess access = options.source_folder ? FileAccess::kAnywhere : FileAccess::kNone;
  const Scene scene =
      in_edition(parse_scene(*yaml, name, options.source_folder.value_or(""), access, &lacking), options.edition);
  Location location =
      read_still(scene, parse_time(text_of("plunge:time").value_or("")).value_or(scene.keyframes.back().time), options);
  for (const std::string& problem : lacking) location.warnings.push_back("other colours stand in, as " + problem);
  return finished(location, name, options);
}

// A scene may be written as JSON, which is also YAML.
bool is_json_scene(std::string_view bytes, const std::string& name) {
  return extension_of(name) == ".json" && decode_text(bytes, name).find("\"keyframes\"") != std::string::npos;
}

}  // namespace

bool is_importable(const fs::path& file) { return is_still(file) || find_format(file) != nullptr; }

Imported import_bytes(std::string_view bytes, const std::string& name, const ImportOptions& options) {
  if (is_still(name))
    return from_still([bytes](const char* keyword) { return find_png_text(bytes, keyword); }, name, options);
  const Format* format = find_format(name);
  if (format == nullptr) {
    std::string known;
    for (const Format& other : kTextFormats) known += fmt::format("{}, ", other.extension);
    fail_at(name, 1,
            fmt::format("plunge imports {}and its own .png stills; a palette file is named under 'palette' in a scene",
                        known));
  }
  return finished(format->read({without_paste_marks(decode_text(bytes, name)), name, options}), name, options);
}

Imported import_file(const fs::path& file, ImportOptions options) {
  options.source_folder = file.parent_path();
  // A still may be far larger than memory, so only its text is read.
  std::error_code error;
  if (is_still(file) && fs::is_regular_file(file, error))
    return from_still([&file](const char* keyword) { return read_png_text(file, keyword); }, file.string(), options);
  return import_bytes(read_file(file, kLargestTextFile), file.string(), options);
}

Scene open_scene(const fs::path& file, std::vector<std::string>* warnings) {
  if (!is_importable(file)) return load_scene(file);
  const std::string name = file.string(), bytes = is_still(file) ? "" : read_file(file, kLargestTextFile);
  if (is_json_scene(bytes, name)) return parse_scene(bytes, name, file.parent_path());
  const auto imported_in = [&](Edition edition) {
    const ImportOptions options{
        .source_folder = file.parent_path(), .scene_folder = file.parent_path(), .edition = edition};
    return is_still(file) ? import_file(file, options) : import_bytes(bytes, name, options);
  };
  const Imported imported = imported_in(Edition::kCurrent);
  if (warnings != nullptr) warnings->insert(warnings->end(), imported.warnings.begin(), imported.warnings.end());
  Scene scene = parse_scene(imported.yaml, name, file.parent_path());
  if (const std::string earlier_text = imported_in(Edition::kRelease1_0).yaml; earlier_text != imported.yaml) {
    Scene earlier = parse_scene(earlier_text, name, file.parent_path());
    scene.colours_in_1_0 =
        std::make_shared<const EarlierColours>(EarlierColours{std::move(earlier.look), std::move(earlier.keyframes)});
  }
  return scene;
}

}  // namespace plunge
