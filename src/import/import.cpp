#include "import/import.h"

#include "scene/load.h"

namespace plunge {

Scene open_scene(const std::filesystem::path& file, std::vector<std::string>* /*warnings*/) { return load_scene(file); }

}  // namespace plunge
