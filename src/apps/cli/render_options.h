#pragma once

#include "apps/cli/console.h"
#include "apps/cli/options.h"
#include "video/encode/format.h"
#include "video/film/request.h"
#include "video/film/watcher.h"

// What the commands that render have in common.
namespace plunge {

// Logs what an imported file could not carry over.
Scene open_and_warn(const std::string& file, const std::vector<std::string>& overrides = {});
// The one that SCENE names, with the changes of --set.
Scene open_and_warn(const Arguments& arguments);
// Of what will look bad in a film.
void warn_of_looks(const Scene& scene);
// If many cannot play the film.
void warn_of_players(const Scene& scene, const VideoFormat& format);
// Of that, and if the encoder does not work here. The film may be meant for other machines.
void warn_of_encoder(const Scene& scene, const VideoFormat& format);

std::optional<Size> read_size(const Arguments& arguments);

// The lists, one after another.
std::vector<Option> all_of(std::initializer_list<std::vector<Option>> lists);
// --output, --work, and those that make a Variant: together they say which render is meant.
std::vector<Option> film_options();
// --cache, --cache-size and --memory.
std::vector<Option> resource_options();

Resources read_resources(const Arguments& arguments);
// With no scene in it yet.
RenderRequest read_render_options(const Arguments& arguments);
// With the one scene that SCENE names.
RenderRequest read_request(const Arguments& arguments);

// A sheet of a scene's pictures goes to --output, or else to the scene's name with `ending`.
void write_sheet(const Arguments& arguments, const Scene& scene, const char* ending,
                 const std::function<Picture()>& draw);

Watcher watcher_on(const Progress& progress);

inline constexpr int64_t kMostShards = 100'000;

}  // namespace plunge
