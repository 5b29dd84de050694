#pragma once

#include <optional>
#include <string>
#include <vector>

#include "authoring/import/import.h"
#include "authoring/import/lines.h"
#include "scene/syntax/record.h"
#include "scene/syntax/values.h"

namespace plunge {

// One view, as a keyframe will state it.
struct StatedView {
  Point center{};
  Decimal scale{};  // A zoom or a radius, whichever the file gave, so that no digit is lost.
  bool scale_is_zoom = true;
  std::optional<int64_t> dwell{};
  std::optional<double> palette_size{};
  double power = 2;

  FloatExp radius() const { return scale_is_zoom ? 2 / scale.to_floatexp() : scale.to_floatexp(); }
};

// All that carries over from a file. Each format is a function that fills one in.
struct Location {
  std::string_view program;
  StatedView view{};
  // Only for a file that describes a move of its own.
  std::optional<StatedView> start{};
  std::optional<double> duration{};

  Family family = kFamilies[0];
  FormulaLines hybrid{};  // If there is one, it takes the place of the family and the power.
  std::optional<Point> julia{};
  std::optional<DensitySettings> density{};
  JuliaView julia_view = JuliaView::kNone;
  bool flip = false;
  double rotation = 0;
  std::optional<Skew> skew = Skew();  // Nothing if it is automatic to the end.
  std::string look{};                 // A built-in look's name, if any.
  Palette palette{};                  // With no stops, it is the default one.
  Srgb inside{};
  Light lighting{};
  // In YAML, one to a line: the scene's layers, and the last keyframe's numbers for layers.
  std::vector<std::string> layers{}, layer_numbers{};
  double palette_offset = 0;
  TrackNumbers grade{};
  std::optional<Size> size{};
  std::optional<int> samples{};
  std::vector<std::string> warnings{};
  InputFiles inputs{};  // Other files that it drew on.

  // It also sets the view's power.
  void set_formula(const Formula& formula);
};

Location read_kalles_fraktaler(const Record& file);
Location read_fraktaler3(const Record& file);
Location read_rust_fractal(const Record& file);
Location read_fractadyne(const Record& file);
Location read_deepdrill(const Record& file, const ImportOptions& options);
Location read_leamare(const Record& file, int64_t job);
Location read_xaos(const TextTree& script, std::string_view name);
Location read_fractint(const TextTree& entries, std::string_view name, const ImportOptions& options);
// A still's scene at the time that it shows.
Location read_still(const Scene& scene, double time, const ImportOptions& options);
// It needs the location's view, and may add warnings.
Formula read_kalles_formula(const Record& file, Location& location);
// The parts of three formats that give the look. A file that says nothing of colours keeps plunge's own.
void read_kalles_colours(const Record& file, Location& location);
void read_deepdrill_colours(const Record& file, const ImportOptions& options, Location& location);
void read_fractint_colours(const Record& entry, const ImportOptions& options, Location& location);

// A commented scene that ends on the location.
std::string scene_text(const Location& location, std::string_view file_name, const ImportOptions& options);
// What the scene must call a file.
std::string path_for_scene(const std::filesystem::path& file, const ImportOptions& options);

// What the formats share. Each reader checks a scene's limits, so that an error can cite the file's own line.
Decimal read_coordinate(const Record& value, std::string_view absent = "0");
Decimal read_zoom(const Record& value);
int64_t read_dwell(const Record& value, int64_t absent);
double read_formula_power(const Record& value);
// A stretch of 2^(amount / amount_an_octave).
Skew read_stretch(const Record& amount, double amount_an_octave, double angle);
// Empty if any is not a number.
std::vector<double> numbers_in(std::string_view text, std::string_view separators);
// Refuses a file that has none of these keys, which its defaults would otherwise turn into the whole set.
void require_any(const Record& file, std::initializer_list<std::string_view> keys, std::string_view program);
// A value that the view needs, and what stands in for it in a file that lacks it.
struct Needed {
  std::string_view key, stand_in;
  bool present;
};
void warn_of_missing(std::initializer_list<Needed> values, Location& location);
// Names every key that the format's reader has not looked up, so call it last. Keys that cannot change what is drawn
// are listed in `harmless`, with spaces between; a '*' stands for any start or end of a key.
void warn_of_unread(const Record& file, std::string_view harmless, Location& location);
// Fraktaler 3's formulas, which other programs' TOML files borrow: a string of opcodes, and a list of [[formula]].
Formula read_opcodes(const Record& opcodes);
Formula read_formula_entries(const Record& entries);
// In any spelling. `source` is blamed if plunge has none of that name.
Family family_called(std::string_view name, const Record& source);
Family family_named(std::string_view name);

}  // namespace plunge
