#include "cli/options.h"

namespace plunge {

Option scene_option() {
  return {.name = "SCENE", .help = "A scene, or any file that `plunge import` reads", .required = true};
}

Option threads_option() { return {"--threads", "N", "Threads to compute on (default: one for each processor)"}; }

ThreadLimit limit_threads(const Arguments& arguments) {
  return ThreadLimit(static_cast<int>(arguments.integer("--threads", 1, 4096).value_or(0)));
}

}  // namespace plunge
