#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "core/base/process.h"

// What a user and a cluster have to say about an array job.
namespace plunge {

// Removes sbatch's --array from `options`, however it is spelt, and returns its last value.
std::optional<std::string> take_array_option(Words& options);

// Without those that ask for graphics cards, or that need them.
Words without_card_options(Words options);

// The value of --array for a render in `shards` shards. The user's value, if any, picks among the `asked` shards that
// they expected, or throttles them; "%4" alone throttles all. Throws an InputError if it is malformed or names others.
std::string array_value(const std::optional<std::string>& user_value, int64_t asked, int64_t shards);

// The most tasks in one array, from the output of `scontrol show config`. Nothing if that does not say.
std::optional<int64_t> largest_array(std::string_view configuration);

}  // namespace plunge
