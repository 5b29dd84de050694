#include "video/cluster/slurm.h"

#include <fmt/format.h>

#include <cstdlib>
#include <system_error>

#include "core/base/text.h"
#include "core/storage/folder.h"
#include "video/cluster/slurm_array.h"

namespace plunge {
namespace {

// One word to a POSIX shell, whatever it holds.
std::string shell_word(const std::string& text) {
  constexpr std::string_view kPlain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_=/.:,@";
  if (!text.empty() && text.find_first_not_of(kPlain) == std::string::npos) return text;
  return "'" + replaced(text, "'", R"('\'')") + "'";
}

std::string shell_line(const Words& words) {
  std::string line;
  for (const std::string& word : words) line += (line.empty() ? "" : " ") + shell_word(word);
  return line;
}

// The scripts open their own logs, since sbatch's --output would read % and \ in a folder's name as patterns.
Words sbatch(const Words& own, const Words& users, const std::string& script) {
  Words words = {"sbatch", "--parsable", "--requeue", "--output=/dev/null"};
  words.insert(words.end(), own.begin(), own.end());
  words.insert(words.end(), users.begin(), users.end());
  words.push_back("--wrap=" + script);
  return words;
}

// A task that nears its time limit goes back into the queue, and a render that is killed alone starts again.
Words array_command(const SlurmJob& job) {
  Words own = {"--job-name=" + job.name, "--array=" + job.array, "--signal=B:USR1@30"};
  if (job.threads > 0) own.push_back(fmt::format("--cpus-per-task={}", job.threads));
  return sbatch(own, job.options,
                fmt::format(R"(exec >>{}/shard-"$SLURM_ARRAY_TASK_ID".log 2>&1
trap 'scontrol requeue "$SLURM_ARRAY_JOB_ID"_"$SLURM_ARRAY_TASK_ID"; wait; exit 1' USR1
for attempt in 1 2 3; do
  {} --shard "$SLURM_ARRAY_TASK_ID"/{} --threads "$SLURM_CPUS_ON_NODE" &
  wait $!
  status=$?
  [ $status -gt 128 ] || break
  echo "attempt $attempt was killed"
done
exit $status)",
                            shell_word(job.logs), shell_line(job.render), job.shards));
}

Words merge_command(const SlurmJob& job, const Words& options) {
  return sbatch({"--job-name=" + job.name + " merge", "--kill-on-invalid-dep=yes"}, options,
                fmt::format("exec {} >>{} 2>&1", shell_line(job.merge), shell_word(job.logs / "merge.log")));
}

// A merge only copies segments, so it should neither wait nor pay for a graphics card.
Words cardless_merge_command(const SlurmJob& job) {
  Words command = merge_command(job, without_card_options(job.options));
  for (const char* variable : {"SBATCH_GPUS", "SBATCH_GPUS_PER_NODE", "SBATCH_GPUS_PER_SOCKET", "SBATCH_GPUS_PER_TASK",
                               "SBATCH_GPU_BIND", "SBATCH_GPU_FREQ", "SBATCH_CPUS_PER_GPU", "SBATCH_MEM_PER_GPU",
                               "SBATCH_NTASKS_PER_GPU", "SBATCH_GRES", "SBATCH_GRES_FLAGS", "SBATCH_TRES_PER_TASK"})
    if (std::getenv(variable) != nullptr) command.insert(command.begin(), {"env", "-u", variable});
  return command;
}

// Returns the job's id.
std::string submit(const Words& command) {
  const auto [succeeded, answer] = run_program(command);
  std::string id = answer.substr(0, answer.find_first_not_of("0123456789"));
  if (!succeeded || id.empty()) throw std::runtime_error("sbatch did not take the job");
  return id;
}

std::string submit_merge(const SlurmJob& job, const std::string& array) {
  const auto after_array = [&array](Words command) {
    command.insert(command.end() - 1, "--dependency=afterok:" + array);
    return submit(command);
  };
  const Words cardless = cardless_merge_command(job), as_given = merge_command(job, job.options);
  try {
    return after_array(cardless);
  } catch (const std::runtime_error&) {
    if (cardless == as_given) throw;
    return after_array(as_given);  // Some partitions take no job that lacks a card.
  }
}

}  // namespace

std::optional<int64_t> largest_slurm_array() {
  try {
    return largest_array(run_program({"scontrol", "show", "config"}, ProgramErrors::kHidden).output);
  } catch (const std::system_error&) {
    return std::nullopt;
  }
}

SlurmIds submit_to_slurm(const SlurmJob& job) {
  make_folder(job.logs);
  SlurmIds ids;
  try {
    ids.array = submit(array_command(job));
    ids.merge = submit_merge(job, ids.array);
  } catch (const std::exception& error) {
    if (!ids.array.empty()) {
      throw std::runtime_error(
          fmt::format("{}; the shards are queued as job {}, so run `plunge merge` after it", error.what(), ids.array));
    }
    remove_if_empty(job.logs);
    throw;
  }
  return ids;
}

std::string slurm_script(const SlurmJob& job) {
  return fmt::format("#!/bin/sh -e\nunset {}\nmkdir -p {}\narray=$({})\n{} --dependency=\"afterok:${{array%%;*}}\"\n",
                     kArrayVariable, shell_word(job.logs), shell_line(array_command(job)),
                     shell_line(cardless_merge_command(job)));
}

}  // namespace plunge
