#pragma once

#include <string>
#include <vector>

// Other programs. Each is found on the PATH, and gets its words as they are, with no shell between.
namespace plunge {

using Words = std::vector<std::string>;

struct ProgramResult {
  bool succeeded = false;
  std::string output;  // Its stdout.
};

enum class ProgramErrors { kShown, kHidden };

// Waits for it. Throws a std::system_error if it cannot be started.
ProgramResult run_program(const Words& words, ProgramErrors errors = ProgramErrors::kShown);
// Leaves it running in a process group of its own, out of the reach of Ctrl-C. False if it cannot be started.
bool start_program(const Words& words);

}  // namespace plunge
