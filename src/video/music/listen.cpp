#include "video/music/listen.h"

#include "scene/plan/signals.h"
#include "video/music/analysis.h"

namespace plunge {

Scene listen(Scene scene, const Task& task, const std::function<void(std::string_view)>& warn) {
  if (!scene.finishing.music || !follows_music(scene)) return scene;
  const Music& music = *scene.finishing.music;
  scene.song = std::make_shared<const Song>(analyse_song(music, bands_followed(scene), task));
  if (const auto lack = lack_of_beat(*scene.song, music); lack && (scene.song->silent || follows_beat(scene)))
    warn(*lack + ", so what follows it stands still");
  return scene;
}

}  // namespace plunge
