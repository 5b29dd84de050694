#include <fmt/format.h>

#include "apps/cli/command.h"
#include "apps/cli/console.h"
#include "core/base/files.h"
#include "scene/model/starter.h"

namespace plunge {
namespace {

void run_new(const Arguments& arguments) {
  const char* given = arguments.has("FILE") ? "FILE" : "--output";
  std::filesystem::path file = arguments.text(given).value_or("-");
  if (file == "-") return fmt::print("{}", starter_scene());
  if (!file.has_extension()) file += ".yaml";
  if (std::filesystem::exists(file)) arguments.refuse(given, file.string() + " is already there; choose another name");
  write_file(file, starter_scene());
  log_info(fmt::format("wrote {0}; edit it, and try it with `plunge render {0} --draft`", file.string()));
}

const bool kNewRegistered = add_command({
    .name = "new",
    .order = 10,
    .summary = "Write a commented scene to start from",
    .options = {{.name = "FILE", .help = "The file to create; by default, stdout"},
                {"--output", "OUT", "The same as FILE", 'o'}},
    .examples = {{"new dive.yaml", "Start a scene"}},
    .run = run_new,
});

}  // namespace
}  // namespace plunge
