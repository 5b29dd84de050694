#pragma once

#include <string>
#include <string_view>

#include "scene/model/keys.h"

namespace plunge {

// In any spelling that a scene accepts. Null if the section has no such key.
const Key* find_key(const Key& section, std::string_view name);

// What to do about a key that the section lacks. `value` is empty unless it is a scalar.
std::string advice_on_key(const Key& section, std::string_view name, std::string_view value);

}  // namespace plunge
