#include <fmt/format.h>

#include <charconv>

#include "authoring/import/location.h"
#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "scene/palettes/files.h"
#include "scene/palettes/named.h"
#include "scene/palettes/stops.h"

namespace plunge {
namespace {

constexpr size_t kFractintColours = 256;

// Three digits of base 64 make a colour, and "<N>" stands for N colours blended between its neighbours.
std::vector<Srgb> decode_fractint_colours(const Record& value) {
  constexpr std::string_view kDigits = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ_`abcdefghijklmnopqrstuvwxyz";
  const std::string text = value.text();
  const auto require = [&value](bool holds) {
    if (!holds) value.must_be("at most 256 colours in Fractint's code");
  };
  std::vector<Srgb> colours;
  for (std::string_view rest = text; !rest.empty(); rest.remove_prefix(3)) {
    size_t between = 0;
    if (rest.starts_with('<')) {
      const size_t end = rest.find('>');
      require(end != std::string_view::npos && !colours.empty());
      require(std::from_chars(rest.data() + 1, rest.data() + end, between).ptr == rest.data() + end);
      rest.remove_prefix(end + 1);
    }
    require(rest.size() >= 3 && rest.substr(0, 3).find_first_not_of(kDigits) == std::string_view::npos);
    require(between < kFractintColours - colours.size());
    const auto level = [&](size_t i) { return static_cast<double>(kDigits.find(rest[i])) / 63; };
    const Srgb colour{level(0), level(1), level(2)}, before = colours.empty() ? colour : colours.back();
    for (size_t i = 1; i <= between + 1; ++i)
      colours.push_back(mixed(before, colour, static_cast<double>(i) / static_cast<double>(between + 1)));
  }
  return colours;
}

// Fractint keeps its maps in a folder beside that of its .par files. DOS ignored the case of their names.
std::vector<Srgb> read_fractint_map(const Record& value, const ImportOptions& options, InputFiles& inputs) {
  std::string name = value.text();
  name.erase(0, name.find_last_of("@\\") + 1);
  if (!lower_case(name).ends_with(".map")) name += ".map";
  if (const auto& folder = options.source_folder) {
    for (const std::filesystem::path& place : {*folder, *folder / "maps", *folder / ".." / "maps"}) {
      for (const std::filesystem::path& file : {place / name, place / lower_case(name)}) {
        if (std::error_code error; !is_regular_file(file, error)) continue;
        inputs.add(file);
        std::vector<Srgb> colours;
        for (const Palette::Stop& stop : parse_palette_file(read_file(file, kLargestTextFile), file.string()).stops)
          colours.push_back(stop.colour);
        return colours;
      }
    }
  }
  value.fail(fmt::format("names '{}', which is not beside the file", excerpt(name)));
}

}  // namespace

void read_fractint_colours(const Record& entry, const ImportOptions& options, Location& location) {
  const Record source = entry["colors"].otherwise(entry["map"]);
  if (!source) return;
  const std::vector<Record> pieces = source.items();  // A path is cut at its slashes.
  const bool is_map = !entry["colors"] || pieces.front().text().starts_with('@');
  std::vector<Srgb> colours;
  try {
    colours =
        is_map ? read_fractint_map(pieces.back(), options, location.inputs) : decode_fractint_colours(pieces.front());
  } catch (const InputError& error) {
    location.warnings.push_back(fmt::format("its colours are left out, as {}", error.what()));
  }
  if (colours.empty()) return;
  const std::vector<Record> inside = entry["inside"].items();
  const std::vector<double> index = inside.empty() ? std::vector{1.0} : numbers_in(inside[0].text(), "");
  if (index.size() == 1 && index[0] >= 0 && index[0] < static_cast<double>(colours.size()))
    location.inside = colours[static_cast<size_t>(index[0])];
  else if (!inside.empty())
    location.warnings.push_back(fmt::format("its inside={} does not carry over", excerpt(inside[0].text())));
  // Colour 0 is kept out of the cycle, so the last colour takes its place.
  if (colours.size() > 1) colours.front() = colours.back(), colours.pop_back();
  location.palette = simplified(Palette::evenly_spaced(colours), 1.0 / 255, kFractintColours);
  const auto spreads_colours = [](std::string_view key) { return key == "logmap" || key == "ranges"; };
  if (std::ranges::any_of(entry.keys(), spreads_colours)) return;
  // Fractint does not count a Mandelbrot set's first step, and its count is whole.
  location.view.palette_size = static_cast<double>(colours.size());
  location.palette_offset = (location.julia ? -0.5 : -1.5) / static_cast<double>(colours.size());
}

}  // namespace plunge
