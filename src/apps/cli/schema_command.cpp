#include <fmt/format.h>

#include "apps/cli/command.h"
#include "scene/model/schema.h"

namespace plunge {
namespace {

const bool kSchemaRegistered = add_command({
    .name = "schema",
    .order = 38,
    .summary = "Print the JSON Schema with which editors complete and check scenes",
    .examples = {{"schema > scene.schema.json", "Save it beside your scenes"}},
    .run = [](const Arguments& /*arguments*/) { fmt::print("{}", scene_schema()); },
});

}  // namespace
}  // namespace plunge
