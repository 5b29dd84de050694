#pragma once

#include "authoring/compose/cue.h"
#include "authoring/compose/route.h"
#include "scene/edit/scene_editor.h"
#include "scene/plan/probe.h"

namespace plunge::compose {

// The scene that a composition carries on from: its last frame, and its text, which the new keyframes are joined to.
class Start {
 public:
  // A `size` replaces the scene's. Throws InputError for a Buddhabrot.
  Start(const Scene& scene, std::optional<Size> size);

  const std::string& name() const { return scene_.name; }
  const std::string& text() const { return editor_.text(); }
  const VideoSettings& video() const { return scene_.video; }
  const std::optional<Music>& music() const { return scene_.finishing.music; }
  const Formula& formula() const { return last_.formula; }
  double time() const { return scene_.keyframes.back().time; }
  double aspect() const { return static_cast<double>(video().size.width) / video().size.height; }
  // Whether its author chose any.
  bool has_colours() const;
  bool has_drive() const;
  const std::vector<PhaseCurve::CycleGoal>& palette_sizes() const { return scene_.palette_sizes; }
  bool moves_look() const { return last_.look && (last_.look->keyed != Look::Keyed::kNot || !last_.look->is_plain()); }
  std::optional<double> palette_size() const { return unless_automatic(last_.palette_size); }
  Place place(const Task& task);

  // Takes the whole fractal in place of the last view.
  void pull_back();
  // Takes the start of a route instead.
  void move_to(const View& view);
  // A key at the top level, and one in a section there.
  void set(const std::string& key, const std::string& value);
  void set(const std::string& section, const std::string& key, const std::string& value);
  // The music plays from that time of its file, and does not fade.
  void set_music_start(double start);
  // A look that darkens filaments would hide the end, about which they lie closer than any pixels. So that fades out
  // over the last leg of these cues.
  void fade_filaments(std::vector<Cue>& cues) const;
  // The scene with cues that lead on from its last view.
  std::string continued(std::vector<Cue> cues, OldKeyframes old, const Task& task);
  // The scene's settings, with a route through a Julia set in place of its keyframes.
  std::string anew(const Route& route, std::vector<Cue> cues);

 private:
  bool names_julia() const {
    return std::ranges::any_of(scene_.keyframes, [](const Keyframe& key) { return key.julia.has_value(); });
  }
  Survey::Probe probe(const View& view, const Task& task);
  void fill_in_dwells(std::vector<Cue>& cues, const Task& task);
  void fix_old_keyframes(bool is_skewed);

  Scene scene_;
  Frame last_;
  bool has_auto_skew_ = false;
  SceneEditor editor_;
  Samplers samplers_;
};

}  // namespace plunge::compose
