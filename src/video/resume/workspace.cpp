#include "video/resume/workspace.h"

#include <algorithm>

#include "core/storage/folder.h"
#include "scene/plan/signals.h"
#include "video/music/analysis.h"

namespace plunge {
namespace {

constexpr FolderFormat kCacheFormat{"cache", 1};
constexpr int64_t kUsualCacheSize = int64_t{20} << 30;

// A cache remembers its size, so that a run which does not name one cannot shrink it.
int64_t cache_size(const Resources& resources) {
  const std::filesystem::path note = resources.cache / "plunge-cache.size";
  if (resources.cache_size) {
    write_note(note, std::to_string(*resources.cache_size) + "\n");
    return *resources.cache_size;
  }
  const std::optional<std::string> saved = read_note(note);
  return saved ? std::stoll(*saved) : kUsualCacheSize;
}

Digest song_note(const Scene& scene) {
  return digest_of("song", song_key(scene.finishing.music.value_or(Music()), bands_followed(scene)));
}

std::shared_ptr<const Song> saved_song(const WorkFolder& work, const Scene& scene) {
  std::optional<Song> song =
      scene.song ? Song::from_bytes(work.load_note(song_note(scene)).value_or("")) : std::nullopt;
  return song ? std::make_shared<const Song>(std::move(*song)) : nullptr;
}

}  // namespace

Workspace::Workspace(WorkFolder* work, const Resources& resources, const Needs& needs)
    : work_(work), cached_(!resources.cache.empty()), memory_(resources.memory) {
  if (cached_) open_cache(resources);
  if (work == nullptr) {
    samplers_.emplace(cached_orbits_.get(), 0, needs.device);
    return;
  }
  const auto enter = [work] { work->enter(); };
  orbits_ = std::make_unique<PackStore>(work->orbit_store(), PackStore::Options{.before_writing = enter});
  if (cached_) {
    samplers_.emplace(&all_orbits_.emplace(*orbits_, *cached_orbits_), 0, needs.device);
    return;
  }
  run_store_ = work->run_store(needs.run);
  tiles_ = std::make_unique<PackStore>(
      run_store_, PackStore::Options{.cap = needs.tile_cap, .patience = needs.patience, .before_writing = enter});
  samplers_.emplace(orbits_.get(), 0, needs.device);
}

void Workspace::open_cache(const Resources& resources) {
  kCacheFormat.create(resources.cache);
  // Orbits have a part to themselves: they are read once a run, so the flow of tiles would push them out.
  const int64_t size = cache_size(resources), for_orbits = std::max<int64_t>(1, size / 8);
  cached_orbits_ = std::make_unique<PackStore>(resources.cache / "references", PackStore::Options{.cap = for_orbits});
  tiles_ = std::make_unique<PackStore>(resources.cache / "tiles",
                                       PackStore::Options{.cap = std::max<int64_t>(1, size - for_orbits)});
}

RenderOptions Workspace::equip(RenderOptions options, int lanes) const {
  options.tiles = tiles_.get();
  options.keep_cheap_tiles = cached_;
  options.memory = (memory_ + lanes - 1) / lanes;
  return options;
}

Survey Workspace::survey(Scene scene, const Task& task) {
  if (!needs_survey(scene) && !scene.song) return {};
  std::optional<FileLock> turn;
  if (work_ != nullptr && work_->entered()) {
    if (std::optional<Survey> saved = saved_survey(*work_, scene)) return *saved;
    turn = work_->take_turn(task);
    share_orbits();
    if (std::optional<Survey> saved = saved_survey(*work_, scene)) return *saved;
    if (auto song = saved_song(*work_, scene)) scene.song = std::move(song);
  }
  Survey survey = survey_scene(scene, samplers(), task);
  survey.song = scene.song;
  if (work_ != nullptr && work_->entered()) {
    share_orbits();
    if (scene.song) work_->save_note(song_note(scene), scene.song->to_bytes());
    if (needs_survey(scene)) work_->save_note(survey_key(scene), survey.to_text());
  }
  return survey;
}

void Workspace::share_orbits() {
  if (orbits_) orbits_->flush();
  if (cached_) cached_orbits_->flush();
}

void Workspace::finish() {
  if (orbits_) orbits_->abandon();
  if (cached_) {
    cached_orbits_->flush();
    tiles_->flush();
  } else if (work_ != nullptr) {
    tiles_->abandon();
    PackStore::remove(run_store_);
  }
}

std::optional<Survey> saved_survey(const WorkFolder& work, Scene scene) {
  if (scene.song) {
    scene.song = saved_song(work, scene);
    if (!scene.song) return std::nullopt;
  }
  std::optional<Survey> survey =
      needs_survey(scene) ? Survey::from_text(work.load_note(survey_key(scene)).value_or("")) : Survey();
  if (survey) survey->song = scene.song;
  return survey;
}

}  // namespace plunge
