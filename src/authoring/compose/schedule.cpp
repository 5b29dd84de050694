#include "authoring/compose/schedule.h"

#include <utility>

namespace plunge::compose {
namespace {

// A slow stretch on one side of a stop.
struct Linger {
  double octaves = 0, seconds = 0;
};

// Octaves a second, on average over a cruise. Easing makes its middle a third faster, and beyond that bands flash.
constexpr double kTopSpeed = 3;

struct Leg {
  Linger leaving, arriving;
  double cruise = 0;               // The octaves between them.
  double weight = 0, seconds = 0;  // Of the cruise; the first is in proportion to the second.
};

Linger arriving_at(Stop::Kind kind) {
  switch (kind) {
    case Stop::Kind::kMorph:
      return {1.2, 2.2};
    case Stop::Kind::kEnd:
      return {2, 4.5};
    case Stop::Kind::kSight:
      return {1.3, 1.4};
    default:
      return {};
  }
}
constexpr Linger kLeavingAShape{0.6, 1.6};

std::vector<Leg> lay_legs(const Route& route, const Pace& pace) {
  const double seconds = pace.to() - pace.from();
  constexpr double kMostLingering = 0.25;  // Of the film's time, and of a leg's octaves at each end.
  // Zooming out and drifting take the time of so many octaves at the least. The rings before a minibrot, and a way back
  // that has been seen before, are passed so many times as fast.
  constexpr double kShortestTurnabout = 6, kHaste = 1.7;
  // The camera gathers speed, since morphs lie ever farther apart. The speed goes as this power of the depth, which is
  // less in a film that is fast already.
  const double gathering = std::min(0.2, 0.15 * seconds / route.octaves());
  std::vector<Leg> legs;
  double weights = 0;
  for (size_t i = 0; i < route.stops.size(); ++i) {
    const Stop& stop = route.stops[i];
    const FloatExp from = i == 0 ? route.start.radius : route.stops[i - 1].radius;
    const double octaves = (from / stop.radius).log2();
    const bool leaves_shape = i == 0 ? route.starts_on_shape : route.stops[i - 1].kind == Stop::Kind::kMorph;
    Leg leg{.leaving = {}, .arriving = {}, .cruise = std::max(kShortestTurnabout, -octaves)};
    if (octaves > 0 && stop.kind != Stop::Kind::kDrift) {
      leg = {leaves_shape ? kLeavingAShape : Linger(), arriving_at(stop.kind)};
      for (Linger* linger : {&leg.leaving, &leg.arriving})
        linger->octaves = std::min(linger->octaves, kMostLingering * octaves);
      leg.cruise = std::max(0.1, octaves - leg.leaving.octaves - leg.arriving.octaves);
    }
    weights += leg.weight = leg.cruise / std::pow(std::max(16.0, depth_of(stop.radius)), gathering) /
                            (stop.follows_rings || octaves < -kShortestTurnabout * kHaste ? kHaste : 1);
    legs.push_back(leg);
  }
  // In a slow leg the lingers stretch, to stay slower than the rest. In a short film they shrink.
  double lingering = 0;
  for (Leg& leg : legs) {
    const double stretch = std::max(1.0, 1.2 * (seconds * leg.weight / weights) / leg.cruise);
    lingering += (leg.leaving.seconds *= stretch) + (leg.arriving.seconds *= stretch);
  }
  const double shrink = std::min(1.0, kMostLingering * seconds / lingering);
  const double cruising = seconds - shrink * lingering;
  // Legs that go past the top speed take time from the others, if those have any.
  const double top_speed = kTopSpeed * pace.mean();
  for (int round = 0; round < 16; ++round) {
    const double per_second = std::exchange(weights, 0) / cruising;
    for (Leg& leg : legs) weights += leg.weight = std::max(leg.weight, leg.cruise / top_speed * per_second);
  }
  for (Leg& leg : legs) {
    leg.leaving.seconds *= shrink;
    leg.arriving.seconds *= shrink;
    leg.seconds = cruising * leg.weight / weights;
  }
  return legs;
}

// How far into a leg the stop at `time` may move, to fall on a beat. `way` is -1 for the leg before, 1 for the next.
double farthest_move(double time, double way, const Leg& leg, const Pace& pace) {
  constexpr double kMostChange = 0.35, kHalfASlowBeat = 0.5;
  const auto real = [&](double even) { return std::abs(pace.time_at(pace.even_time(time) + way * even) - time); };
  const double spare = std::max(0.0, leg.seconds - leg.cruise / (kTopSpeed * pace.mean()));
  return time + way * std::min(real(kMostChange * leg.seconds), std::max(kHalfASlowBeat, real(spare)));
}

// The first angle that does as well as `wanted`, at least a little way on from `last`.
double next_rotation(double last, double wanted, double period, double direction) {
  constexpr double kLeastTurn = 10;
  const double turn = direction * (wanted - last) - kLeastTurn;
  return last + direction * (turn - period * std::floor(turn / period) + kLeastTurn);
}

// The first beat of a bar if there is one between those times, or else a strong beat. Not at a drop, which should rush.
double time_of_reveal(double wanted, double earliest, double latest, const Pace& pace, const Song& song) {
  constexpr double kRushOfADrop = 3, kFarthestBeat = 1.6;
  const auto cost = [&](double time) {
    const auto spoils = [time](const Pace::Stretch& stretch) {
      return stretch.is_drop && time > stretch.from - 1 && time < stretch.from + kRushOfADrop;
    };
    return std::abs(time - wanted) + (std::ranges::any_of(pace.stretches(), spoils) ? 2 * kRushOfADrop : 0);
  };
  std::vector<double> bars = downbeats(song);
  std::erase_if(bars, [&](double time) { return time < earliest || time > latest; });
  if (!bars.empty()) return std::ranges::min(bars, {}, cost);
  return song.strong_beat_near(wanted, std::min({kFarthestBeat, wanted - earliest, latest - wanted}));
}

// Where the pace changes within a leg, a keyframe holds the camera to it.
void add_changes_of_pace(const Route& route, const Pace& pace, std::vector<Cue>& cues) {
  constexpr double kShortestLeg = 0.7, kLeastChange = 1.12;
  for (size_t i = 1; i < pace.stretches().size(); ++i) {
    const Pace::Stretch& stretch = pace.stretches()[i];
    if (std::abs(std::log(stretch.pace / pace.stretches()[i - 1].pace)) < std::log(kLeastChange)) continue;
    const auto next = std::ranges::lower_bound(cues, stretch.from, {}, &Cue::time);
    const Cue start{{.time = pace.from(), .center = route.start.anchor, .radius = route.start.radius}};
    const Cue &from = next == cues.begin() ? start : next[-1], &to = *next;
    const double octaves = (*to.radius / *from.radius).log2();
    if (std::min(stretch.from - from.time, to.time - stretch.from) < kShortestLeg || std::abs(octaves) < 1) continue;
    const double share = (pace.even_time(stretch.from) - pace.even_time(from.time)) /
                         (pace.even_time(to.time) - pace.even_time(from.time));
    const FloatExp radius = *from.radius * FloatExp::exp2(share * octaves);
    // The centre is where the camera would have been without this keyframe.
    const Cue &deep = octaves < 0 ? to : from, &shallow = octaves < 0 ? from : to;
    const FloatExp way = (radius - *deep.radius) / (*shallow.radius - *deep.radius) * radius / *shallow.radius;
    const FloatExp resolution = radius * route.resolution();
    const ComplexExp offset = shallow.center->minus(*deep.center, resolution) * way;
    const Point center = abs(offset) < resolution * 100 ? *deep.center : deep.center->moved(offset, resolution);
    cues.insert(next, {{.time = stretch.from, .center = center, .radius = radius}});
  }
}

}  // namespace

std::vector<Cue> schedule(const Route& route, const Pace& pace, const Song& song, Random& random) {
  constexpr double kDegreesPerSecond = 3, kFastestTurn = 12;
  const std::vector<Leg> legs = lay_legs(route, pace);
  const double direction = random.below(2) == 0 ? 1 : -1;
  std::vector<Cue> cues;
  Cue last{{.time = pace.from(), .center = route.start.anchor, .radius = route.start.radius}};
  double even_time = pace.from(), rotation = route.start.rotation, turned_at = pace.from();
  // The time that lies so many even seconds from another.
  const auto after = [&](double time, double seconds) { return pace.time_at(pace.even_time(time) + seconds); };
  for (size_t i = 0; i < legs.size(); ++i) {
    const Stop& stop = route.stops[i];
    const Leg& leg = legs[i];
    even_time += leg.leaving.seconds + leg.seconds + leg.arriving.seconds;
    const bool is_last = i + 1 == legs.size();
    Cue cue{{.time = is_last ? pace.to() : pace.time_at(even_time), .center = stop.center, .radius = stop.radius},
            stop.period};
    if (stop.kind == Stop::Kind::kMorph) {
      cue.time = time_of_reveal(cue.time, farthest_move(cue.time, -1, leg, pace),
                                farthest_move(cue.time, 1, legs[i + 1], pace), pace, song);
    }
    if (stop.kind == Stop::Kind::kMorph || is_last) {
      const double period = is_last && stop.period > 0 ? 360 : 180, seconds = cue.time - turned_at;
      const double wanted = stop.rotation.value_or(rotation + direction * std::fmod(kDegreesPerSecond * seconds, 340));
      const double onward = next_rotation(rotation, wanted, period, direction);
      // Where there is no time to turn so far, the shorter way will do.
      const bool is_hurried = std::abs(onward - rotation) > kFastestTurn * seconds;
      cue.numbers["rotation"] = rotation =
          std::round(is_hurried ? rotation + std::remainder(wanted - rotation, period) : onward);
      turned_at = cue.time;
    }
    if (leg.leaving.seconds > 0) {
      // The camera sets off toward the next stop, which may lie at the picture's edge.
      const FloatExp radius = *last.radius;
      cues.push_back(
          {{.time = after(last.time, leg.leaving.seconds),
            .center = last.center->moved(stop.center.minus(*last.center, radius) * 0.3, radius * route.resolution()),
            .radius = radius * FloatExp::exp2(-leg.leaving.octaves)}});
    }
    if (leg.arriving.seconds > 0) {
      cues.push_back({{.time = after(cue.time, -leg.arriving.seconds),
                       .center = stop.center,
                       .radius = stop.radius * FloatExp::exp2(leg.arriving.octaves)}});
    }
    (leg.arriving.seconds > 0 ? cues.back() : cue).note = stop.note;
    if (stop.kind == Stop::Kind::kFade) cue.ease = false;
    cue.is_stop = true;
    cues.push_back(last = cue);
  }
  add_changes_of_pace(route, pace, cues);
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
