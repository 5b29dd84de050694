#pragma once

#include <optional>
#include <string_view>

namespace plunge::explorer {

// A file of page/, which embed.cmake builds into the program.
std::optional<std::string_view> page_file(std::string_view name);

}  // namespace plunge::explorer
