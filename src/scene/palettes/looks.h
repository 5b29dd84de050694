#pragma once

#include <string_view>
#include <vector>

namespace plunge {

struct NamedLook {
  std::string_view name, description;
  std::string_view yaml;  // A line break, then top-level keys of a scene that draw what `look: NAME` does.
};

const std::vector<NamedLook>& named_looks();
std::vector<std::string_view> look_names();

}  // namespace plunge
