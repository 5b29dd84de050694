#include "scene/syntax/spelling.h"

#include <algorithm>
#include <array>

#include "core/base/text.h"

namespace plunge {
namespace {

using Spelling = std::pair<std::string_view, std::string_view>;

// Other spellings of keys and choices, as squeezed() gives them.
constexpr std::array<Spelling, 8> kSpellings = {{{"centre", "center"},
                                                 {"colour", "color"},
                                                 {"hevc", "h265"},
                                                 {"x264", "h264"},
                                                 {"x265", "h265"},
                                                 {"mandelbar", "tricorn"},
                                                 {"multibrot", "mandelbrot"},
                                                 {"false", "none"}}};

}  // namespace

std::string squeezed(std::string_view word) {
  std::string plain = joined(words(lower_case(word), " _-."), "");
  const auto* spelling = std::ranges::find(kSpellings, plain, &Spelling::first);
  return spelling == kSpellings.end() ? plain : std::string(spelling->second);
}

}  // namespace plunge
