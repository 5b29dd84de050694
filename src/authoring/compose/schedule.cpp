#include "authoring/compose/schedule.h"

namespace plunge::compose {
namespace {

// A slow stretch on one side of a stop.
struct Linger {
  double octaves = 0, seconds = 0;
};

struct Leg {
  Linger leaving, arriving;
  double cruise = 0;               // The octaves between them.
  double weight = 0, seconds = 0;  // Of the cruise; the first is in proportion to the second.
};

Linger arriving_at(Stop::Kind kind) {
  return kind == Stop::Kind::kMorph ? Linger{1.2, 2.2} : kind == Stop::Kind::kEnd ? Linger{2, 4.5} : Linger{1.3, 1.4};
}
Linger leaving(Stop::Kind kind) { return kind == Stop::Kind::kMorph ? Linger{0.6, 1.6} : Linger(); }

std::vector<Leg> lay_legs(const Route& route, double seconds) {
  constexpr double kMostLingering = 0.25;  // Of the film's time, and of a leg's octaves at each end.
  // The camera gathers speed, since morphs lie ever farther apart and the last leg is much alike. The speed goes as
  // this power of the depth, which is less in a film that is fast already.
  const double gathering = std::min(0.35, 0.25 * seconds / route.octaves());
  std::vector<Leg> legs;
  double weights = 0;
  for (size_t i = 0; i < route.stops.size(); ++i) {
    const FloatExp from = i == 0 ? route.start.radius : route.stops[i - 1].radius, to = route.stops[i].radius;
    const double octaves = (from / to).log2();
    Leg leg{i == 0 ? Linger() : leaving(route.stops[i - 1].kind), arriving_at(route.stops[i].kind)};
    for (Linger* linger : {&leg.leaving, &leg.arriving})
      linger->octaves = std::min(linger->octaves, kMostLingering * octaves);
    leg.cruise = std::max(0.1, octaves - leg.leaving.octaves - leg.arriving.octaves);
    weights += leg.weight = leg.cruise / std::pow(std::max(16.0, depth_of(to)), gathering);
    legs.push_back(leg);
  }
  // In a slow leg the lingers stretch, to stay slower than the rest. In a short film they shrink.
  double lingering = 0;
  for (Leg& leg : legs) {
    const double stretch = std::max(1.0, 1.2 * (seconds * leg.weight / weights) / leg.cruise);
    lingering += (leg.leaving.seconds *= stretch) + (leg.arriving.seconds *= stretch);
  }
  const double shrink = std::min(1.0, kMostLingering * seconds / lingering);
  for (Leg& leg : legs) {
    leg.leaving.seconds *= shrink;
    leg.arriving.seconds *= shrink;
    leg.seconds = (seconds - shrink * lingering) * leg.weight / weights;
  }
  return legs;
}

// The first angle that does as well as `wanted`, at least a little way on from `last`.
double next_rotation(double last, double wanted, double period, double direction) {
  constexpr double kLeastTurn = 10;
  const double turn = direction * (wanted - last) - kLeastTurn;
  return last + direction * (turn - period * std::floor(turn / period) + kLeastTurn);
}

}  // namespace

std::vector<Cue> schedule(const Route& route, double from, double to, const Song& song, Random& random) {
  constexpr double kFarthestBeat = 1.6, kMostChange = 0.3;  // In seconds, and as a share of a cruise.
  constexpr double kDegreesPerSecond = 3, kFastestTurn = 12;
  const std::vector<Leg> legs = lay_legs(route, to - from);
  const double direction = random.below(2) == 0 ? 1 : -1;
  std::vector<Cue> cues;
  double even_time = from, rotation = route.start.rotation, turned_at = from;
  for (size_t i = 0; i < legs.size(); ++i) {
    const Stop& stop = route.stops[i];
    const Leg& leg = legs[i];
    even_time += leg.leaving.seconds + leg.seconds + leg.arriving.seconds;
    Cue cue{{.time = stop.kind == Stop::Kind::kEnd ? to : even_time, .center = stop.center, .radius = stop.radius},
            stop.period};
    if (stop.kind == Stop::Kind::kMorph) {
      const double reach = std::min(kFarthestBeat, kMostChange * std::min(leg.seconds, legs[i + 1].seconds));
      cue.time = song.strong_beat_near(even_time, reach);
    }
    if (stop.kind != Stop::Kind::kSight) {
      const double period = stop.kind == Stop::Kind::kEnd ? 360 : 180, seconds = cue.time - turned_at;
      const double wanted = stop.rotation.value_or(rotation + direction * std::fmod(kDegreesPerSecond * seconds, 340));
      const double onward = next_rotation(rotation, wanted, period, direction);
      // Where there is no time to turn so far, the shorter way will do.
      const bool is_hurried = std::abs(onward - rotation) > kFastestTurn * seconds;
      cue.numbers["rotation"] = rotation =
          std::round(is_hurried ? rotation + std::remainder(wanted - rotation, period) : onward);
      turned_at = cue.time;
    }
    if (leg.leaving.seconds > 0) {
      const Stop& last = route.stops[i - 1];
      // The camera sets off toward the next stop, which may lie at the picture's edge.
      const Point center =
          last.center.moved(stop.center.minus(last.center, last.radius) * 0.3,
                            last.radius * (route.formula.holomorphic() ? 1e-4 : 1e-4 / kLargestStretch));
      cues.push_back({{.time = cues.back().time + leg.leaving.seconds,
                       .center = center,
                       .radius = last.radius * FloatExp::exp2(-leg.leaving.octaves)}});
    }
    cues.push_back({{.time = cue.time - leg.arriving.seconds,
                     .center = stop.center,
                     .radius = stop.radius * FloatExp::exp2(leg.arriving.octaves)}});
    cues.back().note = stop.note;
    cues.push_back(cue);
  }
  return cues;
}

std::vector<Cue> schedule(const JuliaLoop& loop, double seconds, double frame_seconds) {
  constexpr int kSides = 48;  // Of the polygon that stands for the circle.
  std::vector<Cue> cues;
  const double frames = std::round(seconds / frame_seconds), last = (frames - 1) / frames;
  for (int side = 1; side <= kSides; ++side) {
    const double turns = last * side / kSides;
    cues.push_back({{.time = turns * frames * frame_seconds, .julia = loop.at(turns)}});
  }
  cues.back().numbers["rotation"] = 180 * last;
  cues.back().note = "One frame short of the start.";
  return cues;
}

}  // namespace plunge::compose
