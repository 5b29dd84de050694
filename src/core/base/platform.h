#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

// Every call that POSIX does not have. Each is one that every Unix has, falls back on POSIX, or does nothing where it
// is only advice.
namespace plunge::platform {

// This program's own file. `name` is its argv[0], for systems that have no better way to tell.
std::filesystem::path program_path(const std::string& name = "plunge");

// The ends to read and to write. Other programs do not inherit them.
std::array<int, 2> make_pipe();
// Lets a pipe hold a whole frame, so that its two ends need not wake each other dozens of times for one.
void widen_pipe(int descriptor);

// Whether another open file holds a lock that bars this one. If not, this one now holds it. POSIX's own locks belong to
// a whole process, so they would not keep two of its runs apart.
bool lock_is_refused(int descriptor, bool alone);

// 0 if it is not a terminal.
int terminal_columns(int descriptor);

// Equal for two processes only if a process id means the same to both: one host, one boot and one container.
std::string process_namespace();
// False also for a process that has ended, but that its parent has not yet waited for.
bool is_running(int process);

// The commands that may show `url` in the user's browser, the best first.
std::vector<std::vector<std::string>> browser_commands(const std::string& url);

// The folder above /proc and /sys, where this process's control groups are found. Empty if the system has none.
std::filesystem::path cgroup_root();

// In bytes.
int64_t free_memory();
int64_t peak_resident_memory();
// By this process; 0 where it is unknown.
struct MemoryInUse {
  int64_t address_space = 0, data = 0;  // As `ulimit -v` and `ulimit -d` count.
  int64_t resident_heap = 0;            // In memory, and not backed by a file.
};
MemoryInUse memory_in_use();

void advise_huge_pages(void* start, size_t bytes);
// These change the whole process, so only a program's front end calls them.
void give_back_blocks_over(size_t bytes);
void limit_malloc_arenas(int count);
void set_thread_stacks(size_t bytes);  // Of the threads that do not choose a size.

}  // namespace plunge::platform
