#include "core/base/process.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <system_error>
#include <thread>
#include <utility>

#include "core/base/platform.h"

extern char** environ;  // NOLINT(readability-redundant-declaration): POSIX has it in no header.

namespace plunge {
namespace {

class Spawner {
 public:
  Spawner() {
    posix_spawnattr_init(&attributes_);
    posix_spawn_file_actions_init(&files_);
    silence(STDIN_FILENO);
  }
  Spawner(const Spawner&) = delete;
  Spawner& operator=(const Spawner&) = delete;
  ~Spawner() {
    posix_spawn_file_actions_destroy(&files_);
    posix_spawnattr_destroy(&attributes_);
  }

  void silence(int descriptor) { posix_spawn_file_actions_addopen(&files_, descriptor, "/dev/null", O_RDWR, 0); }
  void pass_on(int descriptor, int as) { posix_spawn_file_actions_adddup2(&files_, descriptor, as); }
  void use_own_group() { posix_spawnattr_setflags(&attributes_, POSIX_SPAWN_SETPGROUP); }

  // Returns 0, or the cause of the failure.
  int spawn(Words words, pid_t& child) const {
    std::vector<char*> arguments(words.size() + 1);
    for (size_t i = 0; i < words.size(); ++i) arguments[i] = words[i].data();
    return posix_spawnp(&child, words.front().c_str(), &files_, &attributes_, arguments.data(), environ);
  }

 private:
  posix_spawnattr_t attributes_{};
  posix_spawn_file_actions_t files_{};
};

bool ends_well(pid_t child) {
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  return status == 0;
}

}  // namespace

ProgramResult run_program(const Words& words, ProgramErrors errors) {
  const auto [from_child, to_parent] = platform::make_pipe();
  Spawner spawner;
  spawner.pass_on(to_parent, STDOUT_FILENO);
  if (errors == ProgramErrors::kHidden) spawner.silence(STDERR_FILENO);
  pid_t child = 0;
  const int failure = spawner.spawn(words, child);
  close(to_parent);
  ProgramResult result;
  std::array<char, 4096> block{};
  while (const ssize_t count = read(from_child, block.data(), block.size())) {
    if (count > 0) result.output.append(block.data(), count);
    if (count < 0 && errno != EINTR) break;
  }
  close(from_child);
  if (failure != 0) throw std::system_error(failure, std::generic_category(), "cannot run " + words.front());
  result.succeeded = ends_well(child);
  return result;
}

bool start_program(const Words& words) {
  Spawner spawner;
  spawner.silence(STDOUT_FILENO);
  spawner.use_own_group();
  pid_t child = 0;
  if (spawner.spawn(words, child) != 0) return false;
  std::thread(ends_well, child).detach();
  return true;
}

FedProgram::FedProgram(const Words& words) {
  const auto [from_parent, to_child] = platform::make_pipe();
  Spawner spawner;
  for (const int as : {STDIN_FILENO, kSpareInput}) spawner.pass_on(from_parent, as);
  const int failure = spawner.spawn(words, process_);
  close(from_parent);
  if (failure != 0) {
    close(to_child);
    throw std::system_error(failure, std::generic_category(), "cannot run " + words.front());
  }
  input_ = to_child;
}

FedProgram::~FedProgram() {
  if (input_ < 0) return;
  stop();
  finish();
}

void FedProgram::stop() const { kill(process_, SIGTERM); }

bool FedProgram::finish() {
  close(std::exchange(input_, -1));
  return ends_well(process_);
}

}  // namespace plunge
