#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "base/process.h"

namespace plunge {

// A render as an array job, one task for each shard, and a merge that waits for them all.
struct SlurmJob {
  std::string name;
  Words render, merge;  // Whole command lines. Each task adds its --shard and --threads to the first.
  int64_t shards = 1;
  int64_t threads = 0;  // Processors for each task; 0 leaves it to Slurm.
  std::filesystem::path logs;
  Words options{};  // For sbatch, after plunge's own.
};

struct SlurmIds {
  std::string array, merge;
};

// Throws if sbatch is absent or refuses; it says why on stderr.
SlurmIds submit_to_slurm(const SlurmJob& job);
// The same as a shell script.
std::string slurm_script(const SlurmJob& job);

}  // namespace plunge
