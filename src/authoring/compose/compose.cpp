#include "authoring/compose/compose.h"

#include <fmt/format.h>

#include "authoring/compose/colouring.h"
#include "authoring/compose/dive_route.h"
#include "authoring/compose/look_choice.h"
#include "authoring/compose/morph_route.h"
#include "authoring/compose/repeat_route.h"
#include "authoring/compose/schedule.h"
#include "authoring/compose/start.h"
#include "authoring/import/location.h"
#include "scene/syntax/values.h"
#include "video/film/wording.h"
#include "video/music/analysis.h"

namespace plunge::compose {
namespace {

constexpr double kUsualSeconds = 120, kUsualLoopSeconds = 20;
// In octaves a second, over the whole film. Past the first, it is hard to follow.
constexpr double kTooFast = 4, kBriskSpeed = 1.6;

// A long film is watched at leisure, and its depth costs more with each minute.
double octaves_in(double seconds) { return seconds * std::min(2.2, 1.5 * std::pow(kUsualSeconds / seconds, 0.25)); }

class Composer {
 public:
  Composer(const Request& request, const Task& task)
      : request_(request), task_(task), random_(request.seed), start_(request.scene) {
    if (request.beginning == Beginning::kWholeSet) start_.pull_back();
    // Each is drawn even if it is given, so that naming the seed's own choice changes nothing.
    const Style usual_style = pick_style(random_);
    const std::string_view usual_look = pick_look(random_);
    style_ = request.style.value_or(usual_style);
    if (request.look.empty() && !start_.has_colours()) picked_look_ = usual_look;
    if (const std::string look = request.look + std::string(picked_look_); !look.empty()) start_.set("look", look);
    if (request.music) start_.set("music", yaml_text(request.music_name));
    refuse_unsuited_style();
    listen();
    choose_times();
  }

  Composition finish() {
    const std::string scene = style_ == Style::kJuliaLoop ? loop() : zoom();
    constexpr std::string_view kHeading = "# Composed by plunge from the seed ";
    const size_t begin = from_ == 0 && scene.starts_with(kHeading) ? scene.find('\n') + 1 : 0;
    result_.yaml = fmt::format("{}{}: {}.\n{}", kHeading, request_.seed, result_.summary, scene.substr(begin));
    return result_;
  }

 private:
  bool makes_julia_set() const {
    return style_ == Style::kJuliaLoop || (style_ == Style::kJulia && !start_.formula().julia);
  }
  bool can_morph() const { return start_.formula().is_quadratic() && !start_.formula().julia; }

  void refuse_unsuited_style() const {
    const bool is_julia_style = style_ == Style::kJulia || style_ == Style::kJuliaLoop;
    if (request_.style && !(is_julia_style ? start_.formula().is_quadratic() : can_morph()))
      throw InputError(
          fmt::format("{}: the style {} needs the mandelbrot formula, with the power 2{}; leave the style out",
                      start_.name(), name_of(style_), is_julia_style ? "" : " and no Julia constant"));
  }

  void listen() {
    music_ = request_.music ? request_.music : start_.music();
    if (!music_) return;
    song_ = analyse_song(*music_, {}, task_);
    if (const auto lack = lack_of_beat(song_, *music_); lack && style_ != Style::kJuliaLoop)
      result_.warnings.push_back(*lack + "; so the timing is even");
  }

  void choose_times() {
    if (request_.beginning == Beginning::kAfterKeyframes && !makes_julia_set()) from_ = start_.time();
    to_ = request_.duration;
    // A scene that already fills its own music goes on past it.
    if (!to_ && music_ && (request_.music || song_.seconds >= from_ + kShortestFilm)) to_ = song_.seconds;
    if (!to_) return;
    if (from_ > 0 && *to_ < from_ + kShortestFilm) {
      result_.warnings.push_back(
          fmt::format("{} lasts {}, which leaves no room in {}, so the film starts on its last view", start_.name(),
                      time_text(from_), time_text(*to_)));
      from_ = 0;
    }
    if (*to_ - from_ < kShortestFilm || *to_ - from_ > kLongestFilm)
      throw InputError(fmt::format("{} is {}, but from {} seconds to an hour can be composed; give {}--duration",
                                   request_.duration ? "the duration" : "the music's length", time_text(*to_),
                                   kShortestFilm, request_.duration ? "another " : ""));
  }

  [[noreturn]] void refuse_blank_view() const {
    throw InputError(start_.name() +
                     ": the last keyframe's view has no detail to zoom into; aim it at the edge of the set");
  }

  std::string loop() {
    const std::optional<Point>& constant = start_.formula().julia;
    View region = constant ? View::at(*constant, 0.05) : start_.place(task_).view;
    region.radius = std::max<FloatExp>(region.radius, 0.02);
    const double seconds = to_.value_or(kUsualLoopSeconds);
    const std::optional<JuliaLoop> found = find_julia_loop(region, seconds, random_, task_);
    if (!found) refuse_blank_view();
    std::vector<Cue> cues = schedule(*found, seconds, 1 / start_.video().fps.per_second());
    constexpr double kRadius = 0.8;  // The set fills the picture, and its tips pass in and out as it turns.
    cues.insert(cues.begin(),
                {{.center = Point(), .radius = kRadius, .numbers = {{"rotation", 0}}, .julia = found->at(0)}});
    cues.front().note = "The constant goes once round a circle, while the picture makes half a turn.";
    start_.set("ease", "false");
    for (size_t i = 0; i + 1 < cues.size(); i += cues.size() / 6) result_.highlights.push_back(cues[i].time);
    result_.summary =
        fmt::format("a loop of {}, through the Julia sets near {}", time_text(seconds), point_text(found->at(0)));
    return with_cues(start_.text(), cues, OldKeyframes::kReplace);
  }

  Route find_route() {
    const Goal goal{start_.formula(), start_.place(task_), style_, octaves_in(to_ ? *to_ - from_ : kUsualSeconds),
                    start_.aspect()};
    std::optional<Route> route =
        can_morph() ? find_morph_route(goal, random_, task_) : find_repeat_route(goal, random_, task_);
    if (route) return *route;
    if (!makes_julia_set()) route = find_dive_route(goal, random_, task_);
    if (!route) refuse_blank_view();
    if (!start_.formula().julia)
      result_.warnings.emplace_back("no minibrot was found, so this is a plain dive with no morphs");
    return *route;
  }

  void colour(const Route& route, OldKeyframes old, std::vector<Cue>& cues) {
    if (!picked_look_.empty()) vary_looks(cues, picked_look_, random_);
    // Keyframes that move the look are left to do so.
    if (old == OldKeyframes::kKeep && start_.moves_look()) return;
    start_.fade_filaments(cues, !picked_look_.empty());
    if (start_.has_own_layers()) return;
    std::optional<double> size = makes_julia_set() ? std::nullopt : start_.palette_size();
    if (!size && route.island_period > 0 && old == OldKeyframes::kReplace) {
      size = cues[1].numbers["palette_size"] = palette_size_for(route, task_);
      start_.set_palette_size(kOpeningPaletteSize);
    }
    if (size) start_.set("layers", add_finale(route, *size, cues));
  }

  std::string zoom() {
    const Route route = find_route();
    const double brisk_seconds = std::ceil(route.octaves() / kBriskSpeed);
    // A route may be much deeper than was wanted, from a deep view, or shallower, where the formula gives out.
    const double to = to_.value_or(
        from_ + std::clamp(kUsualSeconds, brisk_seconds / 1.25, std::max(kShortestFilm, 4 * brisk_seconds)));
    if (const double speed = route.octaves() / (to - from_); speed > kTooFast)
      result_.warnings.push_back(
          fmt::format("the nearest minibrot is so far down that the zoom runs at {:.0f} octaves a second; --duration "
                      "{} would suit it",
                      speed, time_text(std::min(std::ceil(from_) + brisk_seconds, kLongestFilm))));
    std::vector<Cue> cues = schedule(route, from_, to, song_, random_);
    const auto morphs = std::ranges::count(route.stops, Stop::Kind::kMorph, &Stop::kind);
    result_.summary = time_text(to);
    if (morphs > 0 && can_morph()) result_.summary += fmt::format(" in the style {}", name_of(style_));
    if (morphs > 0) result_.summary += ", past " + counted(morphs, "doubled shape");
    result_.summary += ", down to radius " + radius_text(route.stops.back().radius);
    const OldKeyframes old = from_ > 0 ? OldKeyframes::kKeep : OldKeyframes::kReplace;
    if (morphs > 0) colour(route, old, cues);
    // Each stop's keyframe follows the one that has its note. Sights stand in where morphs are few.
    for (size_t i = 1; i < cues.size(); ++i)
      if (cues[i].numbers.contains("rotation") || (!cues[i - 1].note.empty() && morphs < 5))
        result_.highlights.push_back(cues[i].time);
    if (makes_julia_set()) return start_.anew(route, std::move(cues));
    return start_.continued(std::move(cues), old, task_);
  }

  const Request& request_;
  const Task& task_;
  Random random_;
  Start start_;
  Style style_;
  std::string_view picked_look_;  // Empty if the look is not ours to choose.
  std::optional<Music> music_;
  Song song_{};
  double from_ = 0;
  std::optional<double> to_;
  Composition result_;
};

}  // namespace

Composition compose(const Request& request, const Task& task) { return Composer(request, task).finish(); }

}  // namespace plunge::compose
