#include "video/encode/frame_pattern.h"

#include <fmt/format.h>

#include <charconv>

#include "core/base/error.h"

namespace plunge {

FramePattern::FramePattern(const std::filesystem::path& pattern)
    : folder_(pattern.has_parent_path() ? pattern.parent_path() : ".") {
  constexpr int kMostDigits = 20;
  const auto refuse = [&](std::string_view fault) {
    throw InputError(
        fmt::format("{}: {}; name PNG frames like frames/%05d.png, or make one picture with 'plunge still'",
                    pattern.string(), fault));
  };
  const std::string name = pattern.filename();
  bool numbered = false;
  for (size_t at = 0; at < name.size(); ++at) {
    const bool marked = name[at] == '%';
    if (marked) ++at;
    if (!marked || name[at] == '%') {
      (numbered ? after_ : before_) += name[at];
      continue;
    }
    if (numbered) refuse("the name may hold only one frame number (%% is a percent sign)");
    const size_t end = std::min(name.find_first_not_of("0123456789", at), name.size());
    const bool fits = end == at || std::from_chars(&name[at], &name[end], digits_).ec == std::errc();
    if (name[end] != 'd' || !fits || digits_ > kMostDigits) refuse("% must begin %d, %0Nd with N up to 20, or %%");
    numbered = true;
    at = end;
  }
  if (!numbered) refuse("the name has no place for a frame number");
}

std::filesystem::path FramePattern::path_of(int64_t frame) const {
  return folder_ / fmt::format("{}{:0{}}{}", before_, frame, std::max(digits_, 1), after_);
}

}  // namespace plunge
