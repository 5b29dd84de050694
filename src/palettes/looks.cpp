#include "palettes/looks.h"

namespace plunge {

const std::vector<NamedLook>& named_looks() {
  static const std::vector<NamedLook> looks = {
      {"classic", "the palette over the count, as in a scene with no look", "palette: ultrafrac\n"},
      {"relief", "the palette, embossed by a low light", "palette: verdigris\nlighting: {slope: 0.8, distance: 0.6}\n"},
  };
  return looks;
}

std::vector<std::string_view> look_names() {
  std::vector<std::string_view> names;
  for (const NamedLook& named : named_looks()) names.push_back(named.name);
  return names;
}

}  // namespace plunge
