#include <fmt/format.h>

#include <map>

#include "authoring/import/location.h"
#include "core/base/text.h"
#include "scene/model/keys.h"
#include "scene/syntax/values.h"

namespace plunge {
namespace {

// A formula that plunge shares with XaoS, and the view that XaoS shows on choosing it.
struct XaosFormula {
  std::string_view name, family;
  double power, re, width, height;
};

constexpr auto kXaosFormulas = std::to_array<XaosFormula>({{"mandel", "mandelbrot", 2, -0.75, 2.5, 2.5},
                                                           {"mandel3", "mandelbrot", 3, 0, 2.5, 2.5},
                                                           {"mandel4", "mandelbrot", 4, 0, 2.5, 2.5},
                                                           {"mandel5", "mandelbrot", 5, 0, 2.5, 2.5},
                                                           {"mandel6", "mandelbrot", 6, 0, 2.5, 2.5},
                                                           {"mandel9", "mandelbrot", 9, 0, 2.5, 2.5},
                                                           {"mbar", "tricorn", 2, 0, 2.5, 3.5},
                                                           {"user", "burning_ship", 2, 0, 5, 5}});

constexpr int kXaosIterationsAColour = 8;

// The commands that are still in force at the end of the file, each with its arguments.
TextTree final_commands(const TextTree& script) {
  std::map<std::string, std::shared_ptr<const TextTree>> commands;
  for (const auto& command : script.items) {
    const std::string name = lower_case(command->text);
    if (name == "initstate") commands.clear();
    const auto chosen = commands.find("formula");
    const bool is_users = chosen != commands.end() && !chosen->second->items.empty() &&
                          lower_case(chosen->second->items[0]->text) == "user";
    const bool becomes_users = name == "usrform" && !is_users;
    if (name == "formula" || becomes_users)
      for (const char* reset : {"view", "angle", "julia", "juliaseed", "perturbation"}) commands.erase(reset);
    if (becomes_users) {
      TextTree choice{.kind = TextTree::Kind::kList, .line = command->line};
      choice.items.push_back(std::make_shared<const TextTree>(TextTree{TextTree::Kind::kText, command->line, "user"}));
      commands["formula"] = std::make_shared<const TextTree>(std::move(choice));
    }
    commands[name] = command;
  }
  TextTree map{.kind = TextTree::Kind::kMap};
  for (const auto& [name, command] : commands) map.add(name, *command);
  return map;
}

// All are absent if the command is.
std::vector<Record> xaos_arguments(const Record& command, size_t count) {
  if (!command) return std::vector(count, command);
  if (command.items().size() != count) command.fail(fmt::format("needs {} {}", count, count == 1 ? "value" : "values"));
  return command.items();
}

Record xaos_argument(const Record& command) { return xaos_arguments(command, 1)[0]; }

// Only a power of z, or of its folded form, plus c. The Burning Ship is the default.
Formula read_xaos_user_formula(const Record& file) {
  const Record typed = xaos_argument(file["usrform"]), start = xaos_argument(file["usrforminit"]);
  const auto squeezed_text = [](const Record& value) { return joined(words(lower_case(value.text())), ""); };
  if (const std::string z = squeezed_text(start); !z.empty() && z != "0" && z != "c")
    refuse_formula(start, "one whose z does not start at 0");
  if (!typed) return {family_named("burning_ship")};
  const std::string text = replaced(squeezed_text(typed), ",", ";");
  for (const auto& [before, after, family] :
       std::to_array<std::array<std::string_view, 3>>({{"z^", "+c", "mandelbrot"},
                                                       {"powi(z;", ")+c", "mandelbrot"},
                                                       {"(abs(re(z))+i*abs(im(z)))^", "+c", "burning_ship"},
                                                       {"powi(rabs(z)+i*rabs(im(z));", ")+c", "burning_ship"}})) {
    if (!text.starts_with(before) || !text.ends_with(after) || text.size() < before.size() + after.size()) continue;
    const auto power = Decimal::parse(text.substr(before.size(), text.size() - before.size() - after.size()));
    if (power && power->last_place() >= 0 && power->to_double() >= 2 && power->to_double() <= kLargestPower)
      return {family_named(family), power->to_double()};
  }
  refuse_formula(typed, excerpt(typed.text()));
}

XaosFormula xaos_formula_called(const Record& name) {
  const auto* found = std::ranges::find(kXaosFormulas, lower_case(name.text("mandel")), &XaosFormula::name);
  if (found == kXaosFormulas.end()) refuse_formula(name, excerpt(name.text()));
  return *found;
}

Formula read_xaos_formula(const Record& file, const XaosFormula& chosen) {
  if (const Record plane = xaos_argument(file["plane"]); plane.number(0) != 0)
    refuse_formula(plane, "one drawn in another plane than mu, such as 1/mu or lambda");
  Formula formula =
      chosen.name == "user" ? read_xaos_user_formula(file) : Formula{family_named(chosen.family), chosen.power};
  const std::vector<Record> seed = xaos_arguments(file["juliaseed"], 2),
                            start = xaos_arguments(file["perturbation"], 2);
  if (xaos_argument(file["julia"]).flag())
    formula.julia = Point{read_coordinate(seed[0]), read_coordinate(seed[1])};
  else if (start[0].decimal("0") != Decimal() || start[1].decimal("0") != Decimal())
    refuse_formula(start[0], "one whose z does not start at 0");
  return formula;
}

// XaoS shows the least view that holds a rectangle of the given width and height.
StatedView read_xaos_view(const Record& file, const XaosFormula& chosen) {
  const std::vector<Record> view = xaos_arguments(file["view"], 4);
  const auto side = [](const Record& value, double absent) {
    value.number(0, -kLargestRadius, kLargestRadius);
    return abs(value.decimal(fmt::format("{}", absent)).to_floatexp());
  };
  const Size size = VideoSettings().size;
  const FloatExp height =
      std::max(side(view[3], chosen.height), side(view[2], chosen.width) * size.height / size.width);
  if (height.is_zero()) file["view"].fail("has no width or height");
  return {.center = {read_coordinate(view[0], fmt::format("{}", chosen.re)), read_coordinate(view[1])},
          .scale = Decimal::significant(height / 2, 15),
          .scale_is_zoom = false,
          .dwell = read_dwell(xaos_argument(file["maxiter"]), 170)};
}

void read_xaos_colours(const Record& file, Location& location) {
  std::vector<Srgb> colours;
  for (const Record& item : file["palettecolors"].items()) {
    const std::optional<Srgb> colour = parse_colour(item.text());
    if (!colour) item.must_be("a colour such as \"ff8000\"");
    colours.push_back(*colour);
  }
  if (!colours.empty()) {
    location.palette = Palette::evenly_spaced(colours);
    location.inside = colours.front();
    location.view.palette_size = static_cast<double>(colours.size() * kXaosIterationsAColour);
  } else if (file["palette"]) {
    location.warnings.emplace_back("its palette is made from a random seed, and does not carry over");
  }
}

}  // namespace

Location read_xaos(const TextTree& script, std::string_view name) {
  const TextTree commands = final_commands(script);
  const Record file(commands, name);
  Location location{"XaoS"};
  require_any(file, {"view", "formula"}, location.program);
  const XaosFormula chosen = xaos_formula_called(xaos_argument(file["formula"]));
  const Formula formula = read_xaos_formula(file, chosen);
  location.view = read_xaos_view(file, chosen);
  location.set_formula(formula);
  location.flip = true;
  location.rotation = -xaos_argument(file["angle"]).number(0);
  warn_of_missing({{"view", "the whole set", bool{file["view"]}}}, location);
  read_xaos_colours(file, location);
  warn_of_unread(file,
                 "initstate defaultpalette palette usrform* periodicity range cyclingspeed fastjulia fastmode "
                 "fastrotate speedup maxstep letterspersec",
                 location);
  return location;
}

}  // namespace plunge
