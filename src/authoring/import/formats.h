#pragma once

#include <istream>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// Telling what a file is.
namespace plunge {

// Whether the text has a scene's key `keyframes`, or nearly.
bool looks_like_scene(std::string_view text);
// The extension of the location format that the text seems to be in. Empty if there is none.
std::string_view extension_by_content(std::string_view text);
// Why plunge cannot import files with this lower-case extension, if it knows their format.
std::optional<std::string> lacking_format(std::string_view extension);

bool starts_picture(std::string_view bytes);
// The comments of a JPEG. Nothing if it is not one, or is damaged before its pixels.
std::optional<std::vector<std::string>> jpeg_comments(std::istream& in);

}  // namespace plunge
