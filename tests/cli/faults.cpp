// Preloaded into plunge, to bring about a fault at a chosen point. Every call that changes the disk is a step.
//   FAULT_STEP    The step that it strikes before, from 1.
//   FAULT_SIGNAL  The signal to raise there. Without one, the disk is full from there on.
//   FAULT_SUFFIX  Count only the renaming of files to a name that ends so.
//   FAULT_DELAY   A step that takes over two seconds.
//   FAULT_COUNT   A file to write the number of steps to, at the end.
//   FAULT_HOST    The name of this host. Its locks are its own, so every lock can be had.
//   FAULT_SMB     A locked file can be read and written only through the descriptor that holds the lock.
//   FAULT_PROC    A folder whose files take the place of those of /proc/self, such as the list of control groups.
#include <dlfcn.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdarg>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <string>
#include <string_view>

namespace {

std::atomic<long> steps{0};

long number(const char* name) {
  const char* const text = std::getenv(name);
  return text != nullptr ? std::strtol(text, nullptr, 10) : 0;
}

// Returns whether the disk is full.
bool step(std::string_view new_name = "") {
  const char* const suffix = std::getenv("FAULT_SUFFIX");
  const long now = suffix == nullptr || new_name.ends_with(suffix) ? ++steps : 0;
  const long fault = number("FAULT_STEP"), signal = number("FAULT_SIGNAL");
  if (now != 0 && now == number("FAULT_DELAY")) usleep(2'100'000);
  if (signal != 0 && now == fault) {
    raise(static_cast<int>(signal));
    usleep(100'000);  // For a handler to take effect.
  }
  if (signal != 0 || fault == 0 || steps < fault) return false;
  errno = ENOSPC;
  return true;
}

// The inode that each descriptor has locked.
std::array<std::atomic<ino_t>, 256> locked{};

ino_t inode_of(int descriptor) {
  struct stat status {};
  return fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode) ? status.st_ino : 0;
}

bool is_barred(int descriptor) {
  const ino_t inode = number("FAULT_SMB") != 0 ? inode_of(descriptor) : 0;
  for (int other = 0; inode != 0 && other < std::ssize(locked); ++other) {
    if (other == descriptor || locked[other] != inode || inode_of(other) != inode) continue;
    errno = EACCES;
    return true;
  }
  return false;
}

template <class Function>
Function* real(const char* name) {
  return reinterpret_cast<Function*>(dlsym(RTLD_NEXT, name));
}

[[gnu::destructor]] void write_count() {
  const char* const path = std::getenv("FAULT_COUNT");
  if (std::FILE* const file = path != nullptr ? std::fopen(path, "w") : nullptr) {
    std::fprintf(file, "%ld", steps.load());
    std::fclose(file);
  }
}

}  // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): the C library's names are reserved.
extern "C" ssize_t write(int descriptor, const void* bytes, size_t count) {
  if (is_barred(descriptor)) return -1;
  const bool is_file = descriptor > STDERR_FILENO && inode_of(descriptor) != 0;
  if (!is_file || !step()) return real<decltype(write)>("write")(descriptor, bytes, count);
  static std::atomic<bool> room_left{true};  // A disk fills in the middle of a write.
  return count > 1 && room_left.exchange(false) ? real<decltype(write)>("write")(descriptor, bytes, count / 2) : -1;
}

extern "C" int open(const char* path, int flags, ...) {
  va_list rest;
  va_start(rest, flags);
  const mode_t mode = (flags & O_CREAT) != 0 ? va_arg(rest, mode_t) : 0;
  va_end(rest);
  constexpr std::string_view kProc = "/proc/self";
  if (const char* const folder = std::getenv("FAULT_PROC");
      folder != nullptr && std::string_view(path).starts_with(kProc)) {
    const std::string instead = std::string(folder) + (path + kProc.size());
    if (access(instead.c_str(), F_OK) == 0) return real<decltype(open)>("open")(instead.c_str(), flags, mode);
  }
  return real<decltype(open)>("open")(path, flags, mode);
}

extern "C" ssize_t read(int descriptor, void* bytes, size_t count) {
  return is_barred(descriptor) ? -1 : real<decltype(read)>("read")(descriptor, bytes, count);
}

extern "C" ssize_t pread(int descriptor, void* bytes, size_t count, off_t offset) {
  return is_barred(descriptor) ? -1 : real<decltype(pread)>("pread")(descriptor, bytes, count, offset);
}

extern "C" int flock(int descriptor, int operation) {
  if (std::getenv("FAULT_HOST") != nullptr) return 0;
  if (descriptor < std::ssize(locked)) locked[descriptor] = inode_of(descriptor);
  return real<decltype(flock)>("flock")(descriptor, operation);
}

extern "C" int gethostname(char* name, size_t size) {
  const char* const host = std::getenv("FAULT_HOST");
  if (host == nullptr) return real<decltype(gethostname)>("gethostname")(name, size);
  std::strncpy(name, host, size);
  return 0;
}

extern "C" int fsync(int descriptor) { return step() ? -1 : real<decltype(fsync)>("fsync")(descriptor); }

extern "C" int mkdir(const char* path, mode_t mode) {
  return step() && access(path, F_OK) != 0 ? (errno = ENOSPC, -1) : real<decltype(mkdir)>("mkdir")(path, mode);
}

extern "C" int rename(const char* from, const char* to) {
  return step(to) ? -1 : real<decltype(rename)>("rename")(from, to);
}

extern "C" int unlink(const char* path) {
  step();
  return real<decltype(unlink)>("unlink")(path);
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
