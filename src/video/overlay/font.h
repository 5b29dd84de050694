#pragma once

#include <filesystem>
#include <string>

namespace plunge {

// With nothing named, it is the DejaVu Sans that is installed with plunge. Letters that a font lacks come from the
// system's others.
struct Font {
  std::string name{};  // An installed family and perhaps a style, such as "Noto Serif Bold Italic".
  std::filesystem::path file{};
  bool monospace = false;  // For the default only.
};

}  // namespace plunge
