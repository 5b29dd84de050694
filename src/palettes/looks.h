#pragma once

#include <string_view>
#include <vector>

namespace plunge {

struct NamedLook {
  std::string_view name, description;
  std::string_view yaml;  // Top-level keys of a scene that give the same picture as `look: NAME`.
};

const std::vector<NamedLook>& named_looks();
std::vector<std::string_view> look_names();

}  // namespace plunge
