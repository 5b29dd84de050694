#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "core/base/process.h"

namespace plunge {

// A render as an array job, one task for each shard, and a merge that waits for them all.
struct SlurmJob {
  std::string name;
  Words render, merge;  // Whole command lines. Each task adds its --shard and --threads to the first.
  int64_t shards = 1;
  std::string array;    // The value of --array: the shards to run, and how many at once.
  int64_t threads = 0;  // Processors for each task; 0 leaves it to Slurm.
  std::filesystem::path logs;
  Words options{};  // For both sbatch commands, after plunge's own; so --array is not among them.
};

// sbatch reads --array from this variable too, so it must be unset before a job is submitted.
inline constexpr const char* kArrayVariable = "SBATCH_ARRAY_INX";

struct SlurmIds {
  std::string array, merge;
};

// The most tasks that the cluster takes in one array. Nothing if Slurm is absent or does not answer.
std::optional<int64_t> largest_slurm_array();

// Throws if sbatch is absent or refuses; it says why on stderr.
SlurmIds submit_to_slurm(const SlurmJob& job);
// The same as a shell script.
std::string slurm_script(const SlurmJob& job);

}  // namespace plunge
