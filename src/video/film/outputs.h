#pragma once

#include "video/film/film.h"

namespace plunge {

// Throws an InputError unless a file of this name can be written, and is none of the inputs. Clears what killed runs
// left beside it.
void check_writable(const std::filesystem::path& file, const InputFiles& inputs);
// The same for a film. The folder of numbered frames is made.
void check_writable(const FilmSpec& spec);

}  // namespace plunge
