#pragma once

#include "core/storage/mirrored_store.h"
#include "core/storage/pack_store.h"
#include "picture/render/renderer.h"
#include "scene/plan/survey.h"
#include "video/resume/work_folder.h"

namespace plunge {

inline constexpr int64_t kLeastTileCap = int64_t{1} << 30;

// A run's samplers, and the stores behind them: the cache if there is one, and else the work folder. Orbits go to both,
// as a cache may drop them.
class Workspace {
 public:
  struct Needs {
    Digest run;                             // Names the store of tiles, which each share has to itself.
    int64_t tile_cap = kLeastTileCap;       // Enough for the tiles of all work in flight.
    std::chrono::milliseconds patience{0};  // See PackStore::Options.
    std::shared_ptr<Device> device{};
  };

  // `work` may be null. It is entered only once there is something to keep.
  Workspace(WorkFolder* work, const Resources& resources, const Needs& needs);

  Samplers& samplers() { return *samplers_; }
  // `options` with the store of tiles, and one lane's part of the memory.
  RenderOptions equip(RenderOptions options, int lanes) const;

  // The survey and the song that the work folder holds, or else new ones. Pass the scene as it was written.
  Survey survey(Scene scene, const Task& task);
  // Lets other processes see the orbits and probes so far.
  void share_orbits();
  // After the last tile: completes the cache, or drops the tiles that were kept only for resuming.
  void finish();

 private:
  void open_cache(const Resources& resources);

  WorkFolder* work_;
  bool cached_;
  int64_t memory_;
  std::filesystem::path run_store_;
  std::unique_ptr<PackStore> orbits_, cached_orbits_, tiles_;
  std::optional<MirroredStore> all_orbits_;
  std::optional<Samplers> samplers_;
};

// Nothing if the scene has automatic values or a song, and the work folder does not hold them.
std::optional<Survey> saved_survey(const WorkFolder& work, Scene scene);

}  // namespace plunge
