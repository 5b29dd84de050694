#include "apps/cli/memory_setup.h"

#include <fmt/format.h>
#include <gmp.h>

#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <exception>

#include "core/base/machine.h"
#include "core/base/memory.h"
#include "core/base/platform.h"
#include "video/film/wording.h"

namespace plunge {
namespace {

std::terminate_handler usual_termination = nullptr;

// Allocates nothing. A render resumes from such an end as it does from a kill.
[[noreturn]] void exit_for_lack_of(const char* message) {
  std::fprintf(stderr, "error: %s%s\n", message, memory_advice().c_str());
  std::_Exit(1);
}

// GMP cannot go on from a failed allocation, and would abort.
void* for_gmp(void* block) {
  if (block == nullptr) exit_for_lack_of("out of memory for the digits of a deep view");
  return block;
}

// For an exception on a thread of a library's, or in a destructor.
[[noreturn]] void explain_termination() {
  if (errno == ENOMEM) exit_for_lack_of("out of memory for a thread");
  usual_termination();
  std::abort();
}

}  // namespace

void set_up_memory() {
  // Each segment's encoder frees hundreds of megabytes. Left to itself, glibc would then serve such blocks from its
  // heaps, which fragment and grow.
  platform::give_back_blocks_over(2 << 20);
  // An encoder starts up to a hundred threads. Each would reserve an arena of 64 MiB, and a stack of `ulimit -s`.
  if (Allowance::now().addresses()) {
    platform::limit_malloc_arenas(1);
    platform::set_thread_stacks(2 << 20);  // As glibc does when `ulimit -s` is unlimited.
  }

  memory_advice();
  mp_set_memory_functions(
      [](size_t size) { return for_gmp(std::malloc(size)); },
      [](void* block, size_t /*old_size*/, size_t size) { return for_gmp(std::realloc(block, size)); }, nullptr);
  usual_termination = std::set_terminate(explain_termination);
}

const std::string& memory_advice() {
  static const std::string advice = [] {
    const MemoryLimit limit = Allowance::now().memory();
    return fmt::format("; {} left {} for this run. Allow more, or ask for a smaller size or fewer threads",
                       limit.source, bytes_text(limit.bytes));
  }();
  return advice;
}

}  // namespace plunge
