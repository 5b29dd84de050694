#pragma once

#include <string>

namespace plunge {

// A JSON Schema (draft 7) of the scene format, for editors. It takes the usual spelling of each value.
std::string scene_schema();

}  // namespace plunge
