#include <fmt/format.h>

#include "apps/cli/command.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "scene/palettes/named.h"
#include "video/encode/png.h"
#include "video/overlay/label.h"

namespace plunge {
namespace {

// Each palette runs through two cycles, so that its join shows.
Picture palette_sheet() {
  constexpr int kNameWidth = 120, kCycleWidth = 360, kStripHeight = 32, kGap = 8;
  const std::vector<NamedPalette>& palettes = named_palettes();
  Picture sheet(
      {kNameWidth + 2 * kCycleWidth + kGap, static_cast<int>(palettes.size()) * (kStripHeight + kGap) + kGap});
  std::fill_n(sheet.row(0), sheet.size().area(), to_linear({0.1, 0.1, 0.11}));
  int top = kGap;
  for (const NamedPalette& named : palettes) {
    for (int x = 0; x < 2 * kCycleWidth; ++x) {
      const Pixel colour = to_linear(named.palette.at((x + 0.5) / kCycleWidth));
      for (int y = top; y < top + kStripHeight; ++y) sheet.row(y)[kNameWidth + x] = colour;
    }
    draw_label(sheet,
               {.text = named.name, .height = 17, .x = 1.5 * kGap, .y = top + kStripHeight / 2.0, .anchor_y = 0.5});
    top += kStripHeight + kGap;
  }
  return sheet;
}

void run_palettes(const Arguments& arguments) {
  if (const auto output = arguments.text("--output")) {
    if (!lower_case(*output).ends_with(".png")) arguments.refuse("--output", "give a name that ends in .png");
    write_file(*output, encode_png(palette_sheet()));
  }
  for (const NamedPalette& named : named_palettes()) fmt::print("{:<11}{}\n", named.name, named.description);
}

const bool kPalettesRegistered = add_command({
    .name = "palettes",
    .order = 30,
    .summary = "List the palettes that have names",
    .options = {{"--output", "OUT", "Also draw them, as a PNG", 'o'}},
    .examples = {{"palettes -o palettes.png", "See them all on one sheet"}},
    .run = run_palettes,
});

}  // namespace
}  // namespace plunge
