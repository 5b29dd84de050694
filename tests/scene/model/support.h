#pragma once

#include <gtest/gtest.h>

#include <string>

#include "core/base/error.h"
#include "scene/model/load.h"

namespace plunge {

inline Scene scene_of(const std::string& yaml) { return parse_scene(yaml, "s.yaml", {}); }

inline Decimal number(std::string_view text) { return Decimal::parse(text).value_or(Decimal()); }

// Whether `action` throws an InputError that starts with `place` and says `words`.
template <class Action>
testing::AssertionResult refuses(const Action& action, const std::string& place, const std::string& words) {
  try {
    action();
  } catch (const InputError& error) {
    const std::string message = error.what();
    if (message.starts_with(place) && message.find(words) != std::string::npos) return testing::AssertionSuccess();
    return testing::AssertionFailure() << "wanted " << place << " and '" << words << "', not: " << message;
  }
  return testing::AssertionFailure() << "accepted, but wanted " << place << " and '" << words << "'";
}

// The ways in which editors save ASCII text.
inline std::vector<std::string> saved_forms(const std::string& text) {
  std::string crlf, cr, little = "\xFF\xFE", big, wide("\xFF\xFE\0\0", 4);
  for (const char letter : text) {
    crlf += letter == '\n' ? "\r\n" : std::string(1, letter);
    cr += letter == '\n' ? '\r' : letter;
    little += {letter, '\0'};
    big += {'\0', letter};
    wide += {letter, '\0', '\0', '\0'};
  }
  return {"\xEF\xBB\xBF" + text, crlf, cr, little, big, "\xFE\xFF" + big, wide, crlf + "\x1A"};
}

}  // namespace plunge
