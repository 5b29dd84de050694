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

// A program that reads its stdin from this one, through a pipe.
class FedProgram {
 public:
  static constexpr int kSpareInput = 3;  // A second descriptor that it has for the same pipe.

  // Throws a std::system_error if it cannot be started.
  explicit FedProgram(const Words& words);
  FedProgram(const FedProgram&) = delete;
  FedProgram& operator=(const FedProgram&) = delete;
  // Stops it, unless it was finished.
  ~FedProgram();

  int input() const { return input_; }
  // Sends it SIGTERM. From any thread, until finish().
  void stop() const;
  // Ends its input, waits for it, and tells whether it succeeded.
  bool finish();

 private:
  int input_ = -1, process_ = 0;
};

}  // namespace plunge
