#pragma once

#include <string>
#include <string_view>

namespace plunge {

// "Burning Ship", "burning-ship" and "burning_ship" are one word, as are "H.264" and "h264".
std::string squeezed(std::string_view word);

}  // namespace plunge
