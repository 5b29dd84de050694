#pragma once

#include <nlohmann/json_fwd.hpp>

#include "apps/explorer/job_slot.h"
#include "apps/explorer/viewport.h"
#include "scene/plan/song.h"

// The library's values as the page sees them; page/types.d.ts has the same shapes. Readers throw InputError for a
// value that is out of range.
namespace plunge::explorer {

using Json = nlohmann::json;

Json view_json(const View& view);
Json moment_json(const Plan& plan, double time);
Json tuning_json(const Tuning& tuning);
Json job_json(const JobState& job);
Json rhythm_json(const Song& song, const Music& music);
Json palettes_json();
Json looks_json();
Json parameters_json();
// All that the page shows of a scene. `survey` is null until it is known.
Json outline_json(const Scene& scene, const Survey* survey);

double read_number(const Json& value, std::string_view name, double least, double most);
// From a request's "moment" and "tuning".
ViewRequest read_view_request(const Json& request, std::shared_ptr<const Scene> scene);

}  // namespace plunge::explorer
