#include "core/base/platform.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cerrno>
#include <climits>
#include <csignal>
#include <cstdlib>
#include <system_error>

#include "core/base/files.h"
#include "core/base/text.h"

// PLUNGE_POSIX_ONLY builds the fallbacks on Linux, so that they can be tested there.
#if defined(__linux__) && !defined(PLUNGE_POSIX_ONLY)
#define PLUNGE_LINUX
#include <malloc.h>
#include <pthread.h>
#elif defined(__APPLE__)
#include <mach-o/dyld.h>
#endif

namespace plunge::platform {
namespace {

namespace fs = std::filesystem;

#ifdef PLUNGE_LINUX
std::string kernel_file(const fs::path& file) { return try_read_file(file, 1 << 20).value_or(""); }

// The size after `label` in a text that counts in KiB; 0 if there is none.
int64_t kernel_bytes(const std::string& text, std::string_view label) {
  const size_t found = text.find(label);
  return found == std::string::npos ? 0 : 1024 * std::strtoll(text.c_str() + found + label.size(), nullptr, 10);
}
#endif

std::string environment_value(const char* name) {
  const char* const value = std::getenv(name);
  return value == nullptr ? "" : value;
}

// The variable is lost under sudo and ssh, and the kernel's name in a kernel that the user built.
bool is_wsl() {
#ifdef PLUNGE_LINUX
  if (lower_case(kernel_file("/proc/sys/kernel/osrelease")).find("microsoft") != std::string::npos) return true;
#endif
  return !environment_value("WSL_DISTRO_NAME").empty();
}

}  // namespace

fs::path program_path(const std::string& name) {
  std::error_code error;
#ifdef PLUNGE_LINUX
  if (fs::path own = fs::read_symlink("/proc/self/exe", error); !error) return own;
#elif defined(__APPLE__)
  std::array<char, PATH_MAX> own{};
  if (uint32_t size = own.size(); _NSGetExecutablePath(own.data(), &size) == 0) return fs::canonical(own.data());
#endif
  if (name.find('/') != std::string::npos) return fs::weakly_canonical(fs::absolute(name), error);
  const std::string folders = environment_value("PATH");
  for (const std::string_view folder : split(folders, ':')) {
    const fs::path file = fs::path(folder) / name;
    if (fs::is_regular_file(file, error) && access(file.c_str(), X_OK) == 0) return fs::canonical(file, error);
  }
  return name;
}

std::array<int, 2> make_pipe() {
  std::array<int, 2> ends{};
#ifdef PLUNGE_LINUX
  if (pipe2(ends.data(), O_CLOEXEC) == 0) return ends;
#else
  if (pipe(ends.data()) == 0) {
    for (const int end : ends) fcntl(end, F_SETFD, FD_CLOEXEC);
    return ends;
  }
#endif
  throw std::system_error(errno, std::generic_category(), "cannot make a pipe");
}

bool lock_is_refused(int descriptor, bool alone) {
  // SMB refuses with EACCES.
  return flock(descriptor, (alone ? LOCK_EX : LOCK_SH) | LOCK_NB) != 0 && (errno == EWOULDBLOCK || errno == EACCES);
}

int terminal_columns(int descriptor) {
  winsize size{};
  return ioctl(descriptor, TIOCGWINSZ, &size) == 0 ? size.ws_col : 0;
}

std::string process_namespace() {
  std::array<char, 256> host{};
  gethostname(host.data(), host.size() - 1);
  std::string name = host.data();
#ifdef PLUNGE_LINUX
  std::error_code error;
  name += " " + kernel_file("/proc/sys/kernel/random/boot_id") + fs::read_symlink("/proc/self/ns/pid", error).string();
#endif
  return name;
}

bool is_running(int process) {
  if (kill(process, 0) != 0 && errno == ESRCH) return false;
#ifdef PLUNGE_LINUX
  const std::string status = kernel_file(fs::path("/proc") / std::to_string(process) / "status");
  return status.find("\nState:\tZ") == std::string::npos;
#else
  return true;
#endif
}

std::vector<std::vector<std::string>> browser_commands(const std::string& url) {
#ifdef __APPLE__
  return {{"open", url}};
#endif
  if (!is_wsl()) return {{"xdg-open", url}};
  // Windows' own programs are on the PATH unless wsl.conf says otherwise.
  return {{"rundll32.exe", "url.dll,FileProtocolHandler", url},
          {"/mnt/c/Windows/System32/rundll32.exe", "url.dll,FileProtocolHandler", url},
          {"wslview", url},
          {"xdg-open", url}};
}

#ifdef PLUNGE_LINUX

fs::path cgroup_root() { return "/"; }

int64_t free_memory() {
  const int64_t available = kernel_bytes(kernel_file("/proc/meminfo"), "MemAvailable:");
  return available > 0 ? available : int64_t{sysconf(_SC_PHYS_PAGES)} * sysconf(_SC_PAGESIZE) / 2;
}

// getrusage() would count the memory of the program that started this one.
int64_t peak_resident_memory() { return kernel_bytes(kernel_file("/proc/self/status"), "VmHWM:"); }

MemoryInUse memory_in_use() {
  const std::string status = kernel_file("/proc/self/status");
  return {.address_space = kernel_bytes(status, "VmSize:"),
          .data = kernel_bytes(status, "VmData:"),
          .resident_heap = kernel_bytes(status, "RssAnon:")};
}

void advise_huge_pages(void* start, size_t bytes) { madvise(start, bytes, MADV_HUGEPAGE); }

// By default, a user may ask for no more than this.
void widen_pipe(int descriptor) { fcntl(descriptor, F_SETPIPE_SZ, 1 << 20); }

#else

fs::path cgroup_root() { return {}; }

// Only the whole is known, so half is taken to be free.
int64_t free_memory() { return int64_t{sysconf(_SC_PHYS_PAGES)} * sysconf(_SC_PAGESIZE) / 2; }

int64_t peak_resident_memory() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
#ifdef __APPLE__
  return usage.ru_maxrss;
#else
  return int64_t{1024} * usage.ru_maxrss;
#endif
}

MemoryInUse memory_in_use() { return {}; }

void advise_huge_pages(void* /*start*/, size_t /*bytes*/) {}
void widen_pipe(int /*descriptor*/) {}

#endif

#if defined(PLUNGE_LINUX) && defined(__GLIBC__)
void give_back_blocks_over(size_t bytes) { mallopt(M_MMAP_THRESHOLD, static_cast<int>(bytes)); }
void limit_malloc_arenas(int count) { mallopt(M_ARENA_MAX, count); }

void set_thread_stacks(size_t bytes) {
  pthread_attr_t attributes;
  if (pthread_attr_init(&attributes) != 0) return;
  if (pthread_attr_setstacksize(&attributes, bytes) == 0) pthread_setattr_default_np(&attributes);
  pthread_attr_destroy(&attributes);
}
#else
void give_back_blocks_over(size_t /*bytes*/) {}
void limit_malloc_arenas(int /*count*/) {}
void set_thread_stacks(size_t /*bytes*/) {}
#endif

}  // namespace plunge::platform
