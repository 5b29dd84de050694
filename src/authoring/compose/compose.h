#pragma once

#include <string>
#include <vector>

#include "authoring/compose/style.h"
#include "scene/model/scene.h"

namespace plunge::compose {

inline constexpr double kShortestFilm = 5, kLongestFilm = 3600;  // Seconds that are composed.

// Where a film begins, in the scene that it is given.
enum class Beginning {
  kAfterKeyframes,  // They stay, unless they leave no time.
  kLastView,
  kWholeSet,
};

struct Request {
  uint64_t seed = 0;
  std::optional<Style> style{};      // Unnamed: the seed's choice.
  std::string formula{};             // One of subject_names(), for a film with no scene. Empty: the seed's choice.
  std::optional<Size> size{};        // Unnamed: the scene's.
  double liveliness = 1;             // How strongly the colours follow the music.
  std::optional<double> duration{};  // Of the whole film. Unnamed: the music's, or else what suits the route.
  std::string look{};                // Empty: the scene's own if it has colours, or else the seed's choice.
  std::optional<Music> music{};      // Unnamed: the scene's own, if any.
  std::string music_name{};          // As the scene should name that.
  // The scene to carry on from; its settings stay. With none, the seed picks the fractal too.
  std::optional<Scene> scene{};
  Beginning beginning = Beginning::kAfterKeyframes;
};

struct Composition {
  std::string yaml{};
  std::string summary{};  // Such as "2:00 in the style trees, past 4 doubled shapes, down to radius 1e-60".
  std::vector<std::string> warnings{};
  std::vector<double> highlights{};  // The times of a few views that show the film well, in order.
};

// The same request gives the same scene, on any number of threads. Throws InputError if the scene's last view has no
// detail, or the style does not suit its formula.
Composition compose(const Request& request, const Task& task);

}  // namespace plunge::compose
