#include "authoring/import/location.h"
#include "core/base/text.h"

namespace plunge {

Location read_deepdrill(const Record& file, const ImportOptions& options) {
  Location location{"DeepDrill"};
  require_any(file, {"location.real", "location.imag", "location.zoom", "location.depth"}, location.program);
  location.view = {.center = {read_coordinate(file["location.real"]), read_coordinate(file["location.imag"])},
                   .scale = read_zoom(file["location.zoom"]),
                   .dwell = read_dwell(file["location.depth"], 800)};
  warn_of_missing({{"real", "0", bool{file["location.real"]}},
                   {"imag", "0", bool{file["location.imag"]}},
                   {"zoom", "1", bool{file["location.zoom"]}},
                   {"depth", "800", bool{file["location.depth"]}}},
                  location);
  bool ranged = false, old_colours = false, timed = false;
  for (const std::string_view written : file.keys()) {
    const std::string key = lower_case(written);
    // Looking it up marks it as accounted for.
    if (key.starts_with("location.") && key.find(':') != std::string::npos) ranged = file[written] || ranged;
    old_colours = old_colours || key.starts_with("colors.");
    timed = timed || key.starts_with("video.");
  }
  if (ranged) location.warnings.emplace_back("its [location] keys for a range of keyframes are left out");
  read_deepdrill_colours(file, options, location);
  if (old_colours) location.warnings.emplace_back("its [colors] section, from an older release, does not carry over");
  if (timed) location.warnings.emplace_back("its [video] settings do not carry over");
  warn_of_unread(file,
                 "colors.* texture.* lighting.* video.* location.escape map.* image.* gpu.* perturbation.* "
                 "approximation.* areacheck.* periodcheck.* attractorcheck.* exec.* debug.*",
                 location);
  return location;
}

}  // namespace plunge
