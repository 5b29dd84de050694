#include "authoring/import/import.h"

#include <fcntl.h>
#include <fmt/format.h>

#include <fstream>
#include <sstream>

#include "authoring/import/formats.h"
#include "authoring/import/location.h"
#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/open_file.h"
#include "core/base/text.h"
#include "scene/edit/overrides.h"
#include "scene/model/load.h"
#include "scene/palettes/image_file.h"
#include "scene/plan/timeline.h"
#include "scene/syntax/values.h"
#include "video/encode/png.h"

namespace plunge {
namespace {

namespace fs = std::filesystem;

struct Source {
  const std::string &text, &name;
  const ImportOptions& options;
};

Location from_kfr(const Source& source) {
  return read_kalles_fraktaler({parse_key_lines(source.text, source.name), source.name});
}

Location from_ini(const Source& source) {
  return read_deepdrill({parse_ini(source.text, source.name), source.name}, source.options);
}

Location from_fdn(const Source& source) { return read_fractadyne({parse_ini(source.text, source.name), source.name}); }

Location from_json(const Source& source) {
  return read_leamare({parse_json(source.text, source.name), source.name}, source.options.job);
}

Location from_xpf(const Source& source) { return read_xaos(parse_commands(source.text, source.name), source.name); }

Location from_par(const Source& source) {
  return read_fractint(parse_par(source.text, source.name), source.name, source.options);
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

constexpr auto kTextFormats = std::to_array<Format>({{".kfr", from_kfr},
                                                     {".toml", from_toml},
                                                     {".ini", from_ini},
                                                     {".loc", from_ini},
                                                     {".fdn", from_fdn},
                                                     {".json", from_json},
                                                     {".xpf", from_xpf},
                                                     {".par", from_par}});

std::string extension_of(const fs::path& file) { return lower_case(file.extension().string()); }

const Format* find_format(std::string_view extension) {
  const auto* format = std::ranges::find(kTextFormats, extension, &Format::extension);
  return format == kTextFormats.end() ? nullptr : format;
}

// The file and the entry that "FILE.par#NAME" stands for.
std::pair<fs::path, std::string> split_entry(const fs::path& given) {
  constexpr std::string_view kMark = ".par#";
  const std::string text = given.string();
  const size_t at = lower_case(text).rfind(kMark);
  if (std::error_code error; at == std::string::npos || fs::exists(given, error)) return {given, ""};
  return {text.substr(0, at + kMark.size() - 1), text.substr(at + kMark.size())};
}

Imported finished(const Location& location, const std::string& name, const ImportOptions& options) {
  Imported imported{scene_text(location, decode_text(fs::path(name).filename().string(), name), options)};
  imported.inputs = location.inputs;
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

Imported from_text(const Format& format, std::string_view bytes, const std::string& name,
                   const ImportOptions& options) {
  return finished(format.read({without_paste_marks(decode_text(bytes, name)), name, options}), name, options);
}

Imported from_still(const std::string& yaml, const std::string& time, const std::string& name,
                    const ImportOptions& options) {
  std::vector<std::string> lacking;
  const FileAccess access = options.source_folder ? FileAccess::kAnywhere : FileAccess::kNone;
  const Scene scene = parse_scene(yaml, name, options.source_folder.value_or(""), access, &lacking);
  Location location = read_still(scene, parse_time(time).value_or(scene.keyframes.back().time), options);
  location.inputs = scene.inputs;
  for (const std::string& problem : lacking) location.warnings.push_back("other colours stand in, as " + problem);
  return finished(location, name, options);
}

// Empty if the bytes are not text.
std::string text_if_any(std::string_view bytes) {
  try {
    return decode_text(bytes, "");
  } catch (const InputError&) {
    return "";
  }
}

// plunge's stills carry their scene, and other programs' pictures carry a location as a comment.
Imported from_picture(std::istream& in, const std::string& name, const ImportOptions& options) {
  std::optional<std::vector<PngText>> texts;
  if (in.peek() != 0xff) {
    texts = png_texts(in);
  } else if (const auto comments = jpeg_comments(in)) {
    texts.emplace();
    for (const std::string& comment : *comments) texts->push_back({"comment", comment});
  }
  if (!texts) fail_at(name, 1, "this picture carries no scene that can be read: it is damaged, or not a PNG or JPEG");
  const auto with_keyword = [&texts](std::string_view keyword) {
    const auto found = std::ranges::find(*texts, keyword, &PngText::keyword);
    return found == texts->end() ? std::nullopt : std::optional(found->text);
  };
  if (const auto yaml = with_keyword("plunge:scene"))
    return from_still(*yaml, with_keyword("plunge:time").value_or(""), name, options);
  for (const PngText& text : *texts) {
    // Some programs store the zero that ends a comment.
    const std::string_view bytes = std::string_view(text.text).substr(0, text.text.find('\0'));
    if (const Format* format = find_format(extension_by_content(text_if_any(bytes))))
      return from_text(*format, bytes, name, options);
  }
  fail_at(
      name, 1,
      "this picture carries no scene or location in a format that plunge knows: it is not from plunge, Fraktaler 3, "
      "Kalles Fraktaler, Fractadyne or XaoS, or another program has saved it since");
}

// A picture may be far larger than memory, so it is read as a stream.
bool is_picture_file(const fs::path& file) {
  if (std::error_code error; !fs::is_regular_file(file, error)) return false;
  return starts_picture(OpenFile(file, O_RDONLY).read(0, 4).value_or(""));
}

// The bytes of a file that is not a picture.
std::string read_location(const fs::path& file) {
  std::error_code error;
  const std::optional<std::string> lack = lacking_format(extension_of(file));
  if (lack && fs::is_regular_file(file, error) && fs::file_size(file, error) > kLargestTextFile)
    fail_at(file.string(), 1, *lack);
  return read_file(file, kLargestTextFile);
}

// A scene may have any name but that of the oldest location formats, and may be written as JSON, which is also YAML.
bool is_scene(std::string_view bytes, const std::string& name) {
  const std::string extension = extension_of(name);
  if (extension == ".yaml" || extension == ".yml") return true;
  if (extension == ".json") return decode_text(bytes, name).find("\"keyframes\"") != std::string::npos;
  return std::ranges::count(words(".kfr .toml .ini .loc"), extension) == 0 && looks_like_scene(text_if_any(bytes));
}

}  // namespace

bool is_importable(const fs::path& file) {
  const std::string extension = extension_of(split_entry(file).first);
  return is_image_name(extension) || find_format(extension) != nullptr || lacking_format(extension);
}

Imported import_bytes(std::string_view bytes, const std::string& name, const ImportOptions& options) {
  const std::string extension = extension_of(name);
  if (is_image_name(extension) || starts_picture(bytes)) {
    std::istringstream in{std::string(bytes)};
    return from_picture(in, name, options);
  }
  if (const std::optional<std::string> lack = lacking_format(extension)) fail_at(name, 1, *lack);
  const Format* format = find_format(extension);
  if (format == nullptr) format = find_format(extension_by_content(text_if_any(bytes)));
  if (format != nullptr) return from_text(*format, bytes, name, options);
  if (looks_like_scene(text_if_any(bytes))) fail_at(name, 1, "this is a scene already, so it needs no import");
  std::string known;
  for (const Format& other : kTextFormats) known += fmt::format("{}, ", other.extension);
  fail_at(
      name, 1,
      fmt::format("this is not a scene, as it has no 'keyframes', nor is it in a format that plunge imports: {}.png "
                  "and .jpg",
                  known));
}

Imported import_file(const fs::path& given, ImportOptions options) {
  const auto [file, entry] = split_entry(given);
  options.source_folder = file.parent_path();
  if (!entry.empty()) options.entry = entry;
  Imported imported;
  if (is_picture_file(file)) {
    std::ifstream in(file, std::ios::binary);
    imported = from_picture(in, file.string(), options);
  } else {
    imported = import_bytes(read_location(file), file.string(), options);
  }
  imported.inputs.add(file, Digest::of(imported.yaml));
  return imported;
}

Scene open_scene(const fs::path& given, std::vector<std::string>* warnings, const std::vector<std::string>& overrides) {
  const std::pair<fs::path, std::string> parts = split_entry(given);
  const fs::path& file = parts.first;
  const std::string& entry = parts.second;
  const bool is_picture = is_picture_file(file);
  const std::string bytes = is_picture ? "" : read_location(file);
  if (!is_picture && is_scene(bytes, file.string())) {
    Scene scene = parse_scene_with(overrides, bytes, file.string(), file.parent_path());
    scene.inputs.scene = file;
    return scene;
  }
  const ImportOptions options{.entry = entry, .source_folder = file.parent_path(), .scene_folder = file.parent_path()};
  // Outputs are named after the scene, and each entry needs its own.
  const std::string name =
      entry.empty() ? file.string()
                    : fmt::format("{}-{}.par", fs::path(file).replace_extension().string(), replaced(entry, "/", "-"));
  const Imported imported = is_picture ? import_file(file, options) : import_bytes(bytes, file.string(), options);
  if (warnings != nullptr) warnings->insert(warnings->end(), imported.warnings.begin(), imported.warnings.end());
  Scene scene = parse_scene_with(overrides, imported.yaml, name, file.parent_path());
  scene.inputs.add(file, Digest::of(imported.yaml));
  scene.inputs.add(imported.inputs);
  return scene;
}

}  // namespace plunge
