#include <fcntl.h>
#include <malloc.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cstdio>
#include <thread>

#include "cli/console.h"
#include "cli/options.h"
#include "cli/signals.h"
#include "explorer/server.h"

namespace plunge {
namespace {

// In a process group of its own, so that Ctrl-C here does not close the browser.
void open_in_browser(std::string url) {
  std::string opener = "xdg-open";
  const std::array<char*, 3> words{opener.data(), url.data(), nullptr};
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
  pid_t child = 0;
  if (posix_spawnp(&child, words[0], &files, &attributes, words.data(), environ) == 0)
    std::thread([child] { waitpid(child, nullptr, 0); }).detach();
  else
    log_info("there is no xdg-open here, so open that address yourself");
  posix_spawn_file_actions_destroy(&files);
  posix_spawnattr_destroy(&attributes);
}

void explore(const Arguments& arguments) {
#ifdef M_ARENA_MAX
  // Any of many threads may serve a picture. With a heap each, every one would grow toward the size of the tile cache.
  mallopt(M_ARENA_MAX, 1);
#endif
  const ThreadLimit limit = limit_threads(arguments);
  const std::optional<int64_t> port = arguments.integer("--port", 0, 65535);
  explorer::Actions actions(arguments["SCENE"]);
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
    .options = {{.name = "SCENE", .help = "A scene, a name for a new one, or a file to import (default: a new scene)"},
                {"--port", "N", "The port to listen on; 0 is any (default: 8642, or any if that is taken)"},
                {"--no-open", "", "Only print the address"},
                threads_option()},
    .examples = {{"explore dive.yaml", "Edit a scene, or start one"},
                 {"explore dive.yaml --port 9000 --no-open", "Serve it through `ssh -L 9000:127.0.0.1:9000`"}},
    .run = explore,
});

}  // namespace
}  // namespace plunge
