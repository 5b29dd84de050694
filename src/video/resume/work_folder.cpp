#include "video/resume/work_folder.h"

#include <fcntl.h>
#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <sstream>
#include <thread>

#include "core/base/files.h"
#include "core/base/machine.h"
#include "core/base/writer.h"
#include "core/storage/folder.h"
#include "core/storage/pack_store.h"
#include "video/resume/upgrade.h"

namespace plunge {
namespace {

namespace fs = std::filesystem;
using Mode = FileLock::Mode;

constexpr FolderFormat kFormat{"work", 1};
constexpr std::string_view kMadeHere = "plunge-made-this-folder";
constexpr std::string_view kSegment = ".segment", kNote = ".note", kRecord = ".run", kLock = ".lock",
                           kWriter = ".writer";

// A killed run takes a moment to let go of its locks. Clearing waits longer, to outlast a second run that is refused.
constexpr double kClaimSeconds = 2, kClearSeconds = 2.5, kEnterSeconds = 600;
// A run that is rendering saves its record at least every five seconds, which other hosts can see.
constexpr std::chrono::seconds kLongestBetweenRecords{7};
constexpr std::chrono::milliseconds kRetryInterval{50};

template <class Attempt>
std::optional<FileLock> keep_trying(double seconds, const Attempt& attempt) {
  for (const Stopwatch waited;; std::this_thread::sleep_for(kRetryInterval)) {
    std::optional<FileLock> lock = attempt();
    if (lock || waited.seconds() > seconds) return lock;
  }
}

// Of two runs toward one output. A quick look takes the place of nothing, and nothing that of a larger picture.
bool supersedes(const RunRecord& run, const RunRecord& other) {
  return !run.variant.is_trial() && run.picture.area() >= other.picture.area();
}

Digest reservation_key(const RunRecord& run) { return digest_of("segments", run.purpose(), run.output, run.folder); }

std::string reservation_text(const std::vector<Digest>& segments) {
  std::string lines;
  for (const Digest& fingerprint : segments) lines += fingerprint.hex() + "\n";
  return lines;
}

}  // namespace

WorkFolder::WorkFolder(const fs::path& output, const Resources& resources)
    : path_(work_folder_for(output, resources)), named_(!resources.work.empty()) {
  kFormat.check(path_);
}

WorkFolder::~WorkFolder() { release_claim(); }

bool WorkFolder::exists() const {
  std::error_code error;
  return fs::is_directory(path_ / "runs", error);
}

void WorkFolder::enter() {
  const std::lock_guard lock(mutex_);
  if (presence_) return;
  presence_ = keep_trying(kEnterSeconds, [&] {
    const bool is_new = !fs::exists(path_);
    kFormat.create(path_);
    if (is_new) const OpenFile mark(path_ / kMadeHere, O_RDONLY | O_CREAT);
    return FileLock::try_take(kFormat.marker(path_), Mode::kShared);
  });
  if (!presence_) throw std::runtime_error(path_.string() + " is locked by another run");
  for (const char* const name : {"runs", "notes", "segments"}) {
    make_folder(path_ / name);
    remove_abandoned_files(path_ / name);
  }
  if (newcomer_) save_record(*newcomer_);
}

bool WorkFolder::entered() {
  const std::lock_guard lock(mutex_);
  return presence_.has_value();
}

void WorkFolder::claim(const RunRecord& run) {
  enter();
  const fs::path file = own_file(path_ / "runs", run.id(), kLock);
  claim_ = keep_trying(kClaimSeconds, [&] { return FileLock::try_take(file, Mode::kAlone); });
  if (claim_ && !is_rendering_elsewhere(run)) {
    claimant_ = own_file(path_ / "runs", run.id(), kWriter);
    write_note(claimant_, FileWriter::this_process().text());
    return;
  }
  const std::string share = run.shard ? fmt::format("shard {}/{}", run.shard->index, run.shard->count) : "this film";
  throw std::runtime_error(fmt::format("another run is already at work on {} in {}", share, path_.string()));
}

bool WorkFolder::is_claimed(const RunRecord& run) const {
  return FileLock::is_taken(own_file(path_ / "runs", run.id(), kLock)) ||
         (may_work_elsewhere(run) && age_of(own_file(path_ / "runs", run.id(), kRecord)) < std::chrono::minutes(1));
}

void WorkFolder::release_claim() {
  // A run on another host may have taken the share over.
  if (!claimant_.empty() && read_note(claimant_) == FileWriter::this_process().text()) remove_file(claimant_);
  claimant_.clear();
  claim_.reset();
}

bool WorkFolder::may_work_elsewhere(const RunRecord& run) const {
  const std::optional<FileWriter> writer =
      FileWriter::from_text(read_note(own_file(path_ / "runs", run.id(), kWriter)).value_or(""));
  return writer && writer->is_elsewhere() && !writer->has_abandoned(own_file(path_ / "runs", run.id(), kRecord));
}

// A run that was killed looks the same at first, so this waits for its record to change or to grow old.
bool WorkFolder::is_rendering_elsewhere(const RunRecord& run) const {
  const fs::path record = own_file(path_ / "runs", run.id(), kRecord);
  const std::optional<std::string> before = read_note(record);
  for (const Stopwatch waited; before && may_work_elsewhere(run); std::this_thread::sleep_for(kRetryInterval)) {
    if (read_note(record) != before) return may_work_elsewhere(run);
    if (age_of(record) > kLongestBetweenRecords || waited.seconds() > kLongestBetweenRecords.count()) break;
  }
  return false;
}

FileLock WorkFolder::take_turn(const Task& task) {
  const fs::path file = own_file(path_ / "runs", Digest(), kLock);
  for (;;) {
    enter();
    if (std::optional<FileLock> lock = keep_trying(0.1, [&] { return FileLock::try_take(file, Mode::kAlone); })) {
      return std::move(*lock);
    }
    if (!exists()) throw std::runtime_error(path_.string() + " was removed while in use");
    task.check();
    task.report("waiting for another run's survey", 0);
  }
}

fs::path WorkFolder::segment(const Digest& fingerprint) const {
  return own_file(path_ / "segments", fingerprint, kSegment);
}

std::vector<fs::path> WorkFolder::segments() const { return own_files(path_ / "segments", kSegment); }

std::optional<std::string> WorkFolder::load_note(const Digest& key) const {
  return read_note(own_file(path_ / "notes", key, kNote));
}

void WorkFolder::save_note(const Digest& key, std::string_view text) const {
  write_note(own_file(path_ / "notes", key, kNote), text);
}

std::vector<RunRecord> WorkFolder::records() const {
  std::vector<RunRecord> records;
  for (const fs::path& file : own_files(path_ / "runs", kRecord)) {
    if (const auto record = RunRecord::from_text(upgraded_record(read_note(file).value_or(""))))
      records.push_back(*record);
  }
  std::ranges::sort(records, std::greater(), &RunRecord::saved_at);
  return records;
}

// Segments are found by what they show, so they serve a film that was renamed, or another range of its frames.
std::optional<RunRecord> WorkFolder::nearest_record(const RunRecord& run) const {
  const auto kinship = [&](const RunRecord& other) {
    if (is_one_film(run, other)) return 3;
    if (run.purpose() == other.purpose()) return 2;
    const bool shares_a_name = run.scene == other.scene || run.output == other.output;
    return shares_a_name && run.picture == other.picture && run.variant.draft == other.variant.draft ? 1 : 0;
  };
  const std::vector<RunRecord> all = records();
  const auto nearest = std::ranges::max_element(all, {}, kinship);
  return nearest != all.end() && kinship(*nearest) > 0 ? std::optional(*nearest) : std::nullopt;
}

void WorkFolder::save_record(RunRecord run) const {
  run.saved_at = std::chrono::system_clock::now().time_since_epoch() / std::chrono::milliseconds(1);
  write_note(own_file(path_ / "runs", run.id(), kRecord), run.to_text());
}

bool WorkFolder::is_one_film(const RunRecord& run, const RunRecord& other) const {
  if (run.purpose() != other.purpose()) return false;
  if (!named_ || (run.output == other.output && run.folder == other.folder)) return true;
  if (run.output != other.output) return false;
  // Machines may lay their folders out differently.
  const std::string segments = load_note(reservation_key(run)).value_or("");
  return !segments.empty() && segments == load_note(reservation_key(other));
}

void WorkFolder::reserve(const RunRecord& run, const std::vector<Digest>& segments) const {
  if (!has_reserved(run, segments)) save_note(reservation_key(run), reservation_text(segments));
}

bool WorkFolder::has_reserved(const RunRecord& run, const std::vector<Digest>& segments) const {
  return load_note(reservation_key(run)) == reservation_text(segments);
}

std::optional<RunRecord> WorkFolder::clear(const RunRecord& run, const std::vector<Digest>& spent) {
  if (!entered()) return std::nullopt;
  forget_film(run);
  const std::optional<FileLock> alone = wait_until_alone();
  if (!alone) return std::nullopt;
  release_claim();
  const std::vector<RunRecord> unfinished = unfinished_beside(run);
  if (unfinished.empty()) {
    remove_everything();
    return std::nullopt;
  }
  remove_unreserved(spent, unfinished);
  return unfinished.front();
}

// Removes the records and the tiles of all shares of the film that `run` has finished.
void WorkFolder::forget_film(const RunRecord& run) const {
  for (const RunRecord& other : records()) {
    if (!is_one_film(run, other) || may_work_elsewhere(other)) continue;
    remove_file(own_file(path_ / "runs", other.id(), kRecord));
    PackStore::remove(run_store(other.id()));
  }
}

// Nothing if another run stays in the folder. Only those whose locks reach this host are seen.
std::optional<FileLock> WorkFolder::wait_until_alone() {
  presence_.reset();
  return keep_trying(kClearSeconds, [&] { return FileLock::try_take(kFormat.marker(path_), Mode::kAlone); });
}

// The runs that still have a use for the folder after `run` has finished.
std::vector<RunRecord> WorkFolder::unfinished_beside(const RunRecord& run) const {
  std::vector<RunRecord> others = records();
  std::erase_if(others, [&](const RunRecord& other) {
    const bool is_replaced = is_one_film(run, other) || (!named_ && supersedes(run, other));
    return is_replaced && !may_work_elsewhere(other);
  });
  return others;
}

void WorkFolder::remove_unreserved(const std::vector<Digest>& segments,
                                   const std::vector<RunRecord>& unfinished) const {
  std::set<std::string> reserved;
  for (const RunRecord& other : unfinished) {
    std::istringstream lines(load_note(reservation_key(other)).value_or(""));
    for (std::string line; lines >> line;) reserved.insert(line);
  }
  for (const Digest& fingerprint : segments) {
    if (!reserved.contains(fingerprint.hex())) remove_file(segment(fingerprint));
  }
}

void WorkFolder::remove_everything() const {
  std::vector<fs::path> folders = own_files(path_ / "stores", "");
  folders.insert(folders.end(), {path_ / "segments", path_ / "notes", path_ / "runs", orbit_store()});
  for (const fs::path& folder : folders) remove_abandoned_files(folder, OtherHosts::kHaveFinished);

  remove_own_files(path_ / "segments", kSegment);
  remove_own_files(path_ / "notes", kNote);
  PackStore::remove(orbit_store());
  for (const fs::path& store : own_files(path_ / "stores", "")) PackStore::remove(store);
  remove_if_empty(path_ / "stores");
  remove_own_files(path_ / "runs", kRecord);
  remove_own_files(path_ / "runs", kWriter);
  remove_own_files(path_ / "runs", kLock);
  std::error_code error;
  const bool made_here = fs::remove(path_ / kMadeHere, error);
  remove_file(kFormat.marker(path_));
  if (made_here || !named_) remove_if_empty(path_);
}

}  // namespace plunge
