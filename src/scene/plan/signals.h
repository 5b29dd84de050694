#pragma once

#include "scene/model/scene.h"
#include "scene/plan/song.h"

// What a scene's expressions can follow.
namespace plunge {

// The parts of the formulas of the scene's looks that change from frame to frame.
std::vector<Expression> frame_parts_of_looks(const Scene& scene);

bool follows_music(const Expression& expression);
// Whether any of its expressions does, so that a Plan needs Scene::song.
bool follows_music(const Scene& scene);
bool follows_beat(const Scene& scene);
// In order, and each once. Throws InputError if there are too many.
std::vector<PitchBand> bands_followed(const Scene& scene);

// One of the music's names, in frames of `span` seconds at these times of the film.
std::vector<double> music_signal(const ExpressionInput& input, const Song& song, std::span<const double> times,
                                 double span);

}  // namespace plunge
