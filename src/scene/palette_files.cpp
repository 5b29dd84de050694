#include "scene/palette_files.h"

#include "scene/yaml_tree.h"

namespace plunge {

Palette parse_palette_file(std::string_view /*bytes*/, const std::string& name, std::string_view /*entry*/) {
  fail_at(name, 1, "this is not a palette format that plunge reads");
}

}  // namespace plunge
