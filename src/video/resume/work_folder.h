#pragma once

#include <mutex>
#include <vector>

#include "core/base/task.h"
#include "core/storage/file_lock.h"
#include "video/resume/run_record.h"

namespace plunge {

// The folder that holds an unfinished render. docs/maintainers/formats.md describes it.
class WorkFolder {
 public:
  // Touches nothing. Throws an InputError if the folder is of a newer version.
  WorkFolder(const std::filesystem::path& output, const Resources& resources);
  ~WorkFolder();

  const std::filesystem::path& path() const { return path_; }
  bool exists() const;

  // Makes the folder, and keeps other runs from clearing it. Safe across threads, and quick when repeated.
  void enter();
  bool entered();
  // Entering will save this record, so that what a quick job keeps after all is not cleared by another.
  void record_on_entry(const RunRecord& run) { newcomer_ = run; }
  // Enters, and keeps out other runs of the same share. Throws if one is at work.
  void claim(const RunRecord& run);
  bool is_claimed(const RunRecord& run) const;
  // Whether a process on another host claimed the share and has not let go. Its locks may not reach this host, and
  // nothing shows whether it was killed.
  bool may_work_elsewhere(const RunRecord& run) const;
  // Waits until no other run holds the result. For work that all shards need and only one should do.
  FileLock take_turn(const Task& task);

  std::filesystem::path segment(const Digest& fingerprint) const;
  std::vector<std::filesystem::path> segments() const;
  std::filesystem::path orbit_store() const { return path_ / "orbits"; }
  std::filesystem::path run_store(const Digest& run) const { return path_ / "stores" / run.hex(); }

  // Results that the scene decides: its survey and its costs.
  std::optional<std::string> load_note(const Digest& key) const;
  void save_note(const Digest& key, std::string_view text) const;

  // The latest first.
  std::vector<RunRecord> records() const;
  // Of the run whose work is likeliest to serve `run`, if any is related to it.
  std::optional<RunRecord> nearest_record(const RunRecord& run) const;
  void save_record(RunRecord run) const;
  // Whether two runs work toward one film. A folder that the user did not name serves one output, though it may have
  // been renamed with it.
  bool is_one_film(const RunRecord& run, const RunRecord& other) const;
  // Names the segments that `run`'s film is made of, so that another film that shares some leaves them.
  void reserve(const RunRecord& run, const std::vector<Digest>& segments) const;
  bool has_reserved(const RunRecord& run, const std::vector<Digest>& segments) const;

  // After `run` has finished its output. Removes every file that plunge made here, unless another run is at work or
  // another film is unfinished, or a run on another host may be at work. In the last two cases only the `spent`
  // segments that no other film has reserved go, and the other's record is returned.
  std::optional<RunRecord> clear(const RunRecord& run, const std::vector<Digest>& spent);

 private:
  void release_claim();
  bool is_rendering_elsewhere(const RunRecord& run) const;
  void forget_film(const RunRecord& run) const;
  std::optional<FileLock> wait_until_alone();
  std::vector<RunRecord> unfinished_beside(const RunRecord& run) const;
  void remove_unreserved(const std::vector<Digest>& segments, const std::vector<RunRecord>& unfinished) const;
  void remove_everything() const;

  std::filesystem::path path_;
  bool named_;  // By the user, and so perhaps made by them, or used for several outputs.
  std::mutex mutex_;
  std::optional<FileLock> presence_, claim_;
  std::filesystem::path claimant_;  // The note that names this process as the holder of the claim.
  std::optional<RunRecord> newcomer_;
};

}  // namespace plunge
