#include "scene/palettes/files.h"

#include <fmt/format.h>

#include <array>
#include <filesystem>
#include <numbers>

#include "core/base/exact_number.h"
#include "core/base/text.h"
#include "scene/palettes/gimp_gradient.h"
#include "scene/palettes/named.h"
#include "scene/palettes/stops.h"
#include "scene/syntax/values.h"

namespace plunge {
namespace {

struct Source {
  const std::string &text, &name;
  std::string_view entry;
};

bool is_byte(int64_t value) { return value >= 0 && value <= 255; }

Srgb from_bytes(int64_t r, int64_t g, int64_t b) { return from_hex(static_cast<uint32_t>(r << 16 | g << 8 | b)); }

void sort_stops(Palette& palette) { std::ranges::stable_sort(palette.stops, {}, &Palette::Stop::position); }

// Like Iterated Dynamics, it reads at most 256 colours and stops at prose; but a broken colour is an error.
Palette read_fractint(const Source& source) {
  std::vector<Srgb> colours;
  const std::string text = replaced(source.text, "\u00A0", " ");
  for (const Line& line : numbered_lines(text)) {
    std::vector<int64_t> values;
    for (const std::string_view word : words(line.text, " \t,;")) {
      // A remark may follow the third number with no space.
      const auto value =
          exact_number<int64_t>(values.size() < 2 ? word : word.substr(0, word.find_first_not_of("-0123456789")));
      if (!value || values.size() == 3) break;
      values.push_back(*value == 256 ? 255 : *value);  // Programs that scale by 256 write it for full brightness.
    }
    if (colours.empty() && values.empty()) continue;
    if (colours.size() == 256 || (!colours.empty() && values.size() < 2)) break;
    if (values.size() < 3 || !std::ranges::all_of(values, is_byte))
      fail_at(source.name, line.number, "a colour is three whole numbers from 0 to 255");
    colours.push_back(from_bytes(values[0], values[1], values[2]));
  }
  return Palette::evenly_spaced(colours);
}

// The lines of the block "ENTRY { ... }", or of the first block.
std::vector<Line> ultra_fractal_block(const Source& source) {
  std::vector<Line> block;
  std::vector<std::string_view> entries;
  for (const Line& line : numbered_lines(source.text)) {
    if (trimmed(line.text).starts_with(';')) continue;
    std::string_view rest = line.text;
    if (block.empty()) {
      const size_t brace = rest.find('{');
      if (brace == std::string_view::npos) continue;
      entries.push_back(trimmed(rest.substr(0, brace)));
      if (lower_case(entries.back()) == "comment") continue;
      if (!source.entry.empty() && lower_case(entries.back()) != lower_case(source.entry)) continue;
      rest.remove_prefix(brace + 1);
    }
    block.push_back({line.number, rest});
    if (trimmed(rest).ends_with('}')) return block;
  }
  if (!block.empty()) fail_at(source.name, block.back().number, "the file ends before the gradient's '}'");
  if (entries.empty()) fail_at(source.name, 1, "there is no gradient, as in 'name { gradient: ... }'");
  fail_at(source.name, 1,
          fmt::format("there is no gradient '{}'; {}", excerpt(source.entry),
                      excerpt(did_you_mean(source.entry, entries), 400)));
}

// The words of a line that are not within quotes, as a title is.
std::vector<std::string> unquoted_words(std::string_view line) {
  std::vector<std::string> found;
  const std::vector<std::string_view> pieces = split(line, '"');
  for (size_t i = 0; i < pieces.size(); i += 2)
    for (const std::string_view word : words(pieces[i], " \t}")) found.push_back(lower_case(word));
  return found;
}

// `rotation` only records where the editor's slider stood: the indices that Ultra Fractal saves are already rotated.
Palette read_ultra_fractal(const Source& source) {
  constexpr int64_t kRing = 400;
  Palette palette;
  int64_t index = 0;
  bool in_gradient = true, is_smooth = false;
  for (const Line& line : ultra_fractal_block(source)) {
    for (const std::string& word : unquoted_words(line.text)) {
      if (word.ends_with(':')) in_gradient = word == "gradient:";
      if (in_gradient && word.starts_with("smooth=")) is_smooth = word == "smooth=yes" || word == "smooth=true";
      if (!in_gradient || !(word.starts_with("index=") || word.starts_with("color="))) continue;
      const std::optional<int64_t> value = exact_number<int64_t>(std::string_view(word).substr(word.find('=') + 1));
      if (!value) fail_at(source.name, line.number, fmt::format("'{}' needs a whole number", excerpt(word)));
      if (word.starts_with("index="))
        index = (*value % kRing + kRing) % kRing;
      else
        palette.stops.push_back(
            {static_cast<double>(index) / kRing, from_bytes(*value & 255, *value >> 8 & 255, *value >> 16 & 255)});
    }
  }
  sort_stops(palette);
  return is_smooth ? smoothed(palette) : palette;
}

Palette read_leamare(const Source& source) {
  const TextTree tree = parse_json(source.text, source.name);
  const Record file(tree, source.name);
  const std::vector<Record> colours = file["colors"].items();
  // Read as bytes, fractions would all be black.
  const bool are_fractions = std::ranges::all_of(colours, [](const Record& colour) {
    return std::max({colour["r"].number(0), colour["g"].number(0), colour["b"].number(0)}) <= 1;
  });
  const std::string format = lower_case(file["format"].text(are_fractions ? "float" : "rgb"));
  if (format != "rgb" && format != "float") file["format"].must_be("rgb or float");
  const double full = format == "rgb" ? 255 : 1;
  Palette palette;
  for (const Record& colour : colours) {
    const auto channel = [&](const char* key) {
      if (!colour[key]) colour[key].must_be("a number");
      return colour[key].number(0, 0, full) / full;
    };
    const double even = static_cast<double>(palette.stops.size()) / static_cast<double>(colours.size());
    palette.stops.push_back({colour["position"].number(even, 0, 1), {channel("r"), channel("g"), channel("b")}});
  }
  sort_stops(palette);
  return palette;
}

Palette read_kalles(const Source& source) {
  const TextTree tree = parse_key_lines(source.text, source.name);
  return kalles_palette(Record(tree, source.name)["Colors"], 16);
}

Palette read_rust_fractal(const Source& source) {
  const TextTree tree = parse_toml(source.text, source.name);
  return rust_fractal_palette(Record(tree, source.name)["palette"]);
}

Palette read_gimp(const Source& source) { return parse_gimp_gradient(source.text, source.name); }

struct Format {
  std::string_view extension;
  Palette (*read)(const Source&);
};

constexpr auto kFormats = std::to_array<Format>({{".map", read_fractint},
                                                 {".ugr", read_ultra_fractal},
                                                 {".ggr", read_gimp},
                                                 {".kfp", read_kalles},
                                                 {".kfr", read_kalles},
                                                 {".json", read_leamare},
                                                 {".toml", read_rust_fractal}});

}  // namespace

std::vector<Srgb> kalles_colours(const Record& triples) {
  const std::string text = triples.text();
  std::vector<int64_t> values;
  for (const std::string_view word : words(text, " \t,")) values.push_back(exact_number<int64_t>(word).value_or(-1));
  if (values.empty() || values.size() % 3 != 0 || !std::ranges::all_of(values, is_byte))
    triples.must_be("whole numbers from 0 to 255, in threes: blue, green, red");
  std::vector<Srgb> colours;
  for (size_t i = 0; i < values.size() && colours.size() < kKallesRing; i += 3)
    colours.push_back(from_bytes(values[i + 2], values[i + 1], values[i]));
  return colours;
}

Palette kalles_palette(const Record& triples, int most_steps) {
  const std::vector<Srgb> keys = kalles_colours(triples);
  const int steps = std::min(kKallesRing / static_cast<int>(keys.size()), most_steps);
  std::vector<Srgb> colours;
  for (size_t i = 0; i < keys.size(); ++i)
    for (int step = 0; step < steps; ++step)
      colours.push_back(
          mixed(keys[i], keys[(i + 1) % keys.size()], (1 - std::cos(std::numbers::pi * step / steps)) / 2));
  return Palette::evenly_spaced(colours);
}

Palette rust_fractal_palette(const Record& numbers) {
  const std::vector<Record> items = numbers.items();
  if (items.size() > 3 * kMostStops) numbers.fail(fmt::format("is over the limit of {} colours", kMostStops));
  if (items.empty() || items.size() % 3 != 0)
    numbers.must_be("whole numbers from 0 to 255, in threes: red, green, blue");
  const auto byte = [&items](size_t i) { return items[i].whole(0, 0, 255); };
  std::vector<Srgb> colours;
  for (size_t i = 0; i < items.size(); i += 3) colours.push_back(from_bytes(byte(i), byte(i + 1), byte(i + 2)));
  if (colours.size() > 1 && colours.back() == colours.front()) colours.pop_back();
  return Palette::evenly_spaced(colours);
}

Palette parse_palette_file(std::string_view bytes, const std::string& name, std::string_view entry) {
  const auto* format =
      std::ranges::find(kFormats, lower_case(std::filesystem::path(name).extension().string()), &Format::extension);
  if (format == kFormats.end()) {
    std::string known;
    for (const Format& other : kFormats) known += fmt::format("{}, ", other.extension);
    fail_at(name, 1, fmt::format("a palette file ends in {}or is a PNG or JPEG image", known));
  }
  Palette palette = format->read({without_paste_marks(decode_text(bytes, name)), name, entry});
  if (palette.stops.empty()) fail_at(name, 1, "the file has no colours");
  return palette;
}

}  // namespace plunge
