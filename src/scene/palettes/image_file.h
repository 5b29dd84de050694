#pragma once

#include <string>
#include <string_view>

#include "scene/colour/palette.h"
#include "scene/palettes/bitmap.h"

namespace plunge {

// Whether the name ends as a PNG's or a JPEG's does.
bool is_image_name(std::string_view name);

// Filtered in linear light, with its colours multiplied by its alpha. An image that is tiled wraps round.
enum class ImageEdges { kWrap, kEnd };
Picture scaled_image(const Bitmap& bitmap, Size size, ImageEdges edges);

// Each reads a PNG or a JPEG, whichever the bytes hold, upright as a viewer shows it. They throw InputError, starting
// with `name`.
// The image as a Texture takes it, scaled to sides that are powers of two.
Picture parse_texture_image(std::string_view bytes, const std::string& name);
// The colours of one row, from left to right.
enum class ImageRow { kTop, kMiddle };
Palette parse_palette_image(std::string_view bytes, const std::string& name, ImageRow row = ImageRow::kMiddle);

}  // namespace plunge
