#pragma once

#include <string>

#include "core/numeric/floatexp.h"

// Figures for people to read.
namespace plunge {

std::string duration_text(double seconds);                  // "45s", "3m 20s", "2d 4h".
std::string bytes_text(int64_t bytes);                      // "1.5 GiB".
std::string radius_text(FloatExp radius);                   // "2.5e-300".
std::string counted(int64_t count, std::string_view noun);  // "1 frame", "2 frames".

}  // namespace plunge
