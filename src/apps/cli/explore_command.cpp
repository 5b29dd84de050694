#include <cstdio>

#include "apps/cli/console.h"
#include "apps/cli/render_options.h"
#include "apps/cli/signals.h"
#include "apps/explorer/server.h"
#include "core/base/platform.h"
#include "core/base/process.h"

namespace plunge {
namespace {

void open_in_browser(const std::string& url) {
  const std::vector<Words> commands = platform::browser_commands(url);
  for (const Words& command : commands)
    if (start_program(command)) return;
  log_info("there is no " + commands.front().front() + " here, so open that address yourself");
}

void explore(const Arguments& arguments) {
  // Any of many threads may serve a picture. With a heap each, every one would grow toward the size of the tile cache.
  platform::limit_malloc_arenas(1);
  const ThreadLimit limit = limit_threads(arguments);
  const std::optional<int64_t> port = arguments.integer("--port", 0, 65535);
  explorer::Actions actions(arguments["SCENE"], arguments.all("--set"), read_device(arguments), log_info);
  explorer::Server server(actions, port);
  std::puts(server.url().c_str());
  std::fflush(stdout);
  log_info("the explorer is at that address until Ctrl-C");
  if (!arguments.has("--no-open")) open_in_browser(server.url());
  server.run(interruption());
}

const bool kExploreRegistered = add_command({
    .name = "explore",
    .order = 15,
    .summary = "Find places, set keyframes and preview in a browser",
    .description = "It prints an address with a random token, listens to this machine alone, and touches no file "
                   "outside the scene's folder.",
    .options =
        all_of({{{.name = "SCENE", .help = "A scene, a name for a new one, or a file to import (default: a new scene)"},
                 {"--port", "N", "The port to listen on; 0 is any (default: 8642, or any if that is taken)"},
                 {"--no-open", "", "Only print the address"},
                 threads_option()},
                device_options()}),
    .examples = {{"explore dive.yaml", "Edit a scene, or start one"},
                 {"explore dive.yaml --port 9000 --no-open", "Serve it through `ssh -L 9000:127.0.0.1:9000`"}},
    .run = explore,
});

}  // namespace
}  // namespace plunge
