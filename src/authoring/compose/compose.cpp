#include "authoring/compose/compose.h"

#include <fmt/format.h>

#include "authoring/compose/colouring.h"
#include "authoring/compose/constants.h"
#include "authoring/compose/dive.h"
#include "authoring/compose/dive_route.h"
#include "authoring/compose/morph_route.h"
#include "authoring/compose/palette_fit.h"
#include "authoring/compose/repeat_route.h"
#include "authoring/compose/schedule.h"
#include "authoring/compose/start.h"
#include "authoring/compose/variations.h"
#include "authoring/compose/zoom_loop.h"
#include "authoring/import/location.h"
#include "core/base/text.h"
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

// A style means a film from the whole set to a minibrot, and a scene that is carried on keeps its own opening.
Treatment treatment_for(const Request& request) {
  Treatment treatment = Treatment::of(request.seed);
  if (request.style || (request.scene && request.beginning != Beginning::kWholeSet))
    return {.look = treatment.look, .colours = treatment.colours};
  return treatment;
}

// Items on as many lines as they need.
std::string wrapped(const std::vector<std::string>& items, size_t in_a_line) {
  std::string text;
  for (size_t i = 0; i < items.size(); ++i) text += (i == 0 ? "" : i % in_a_line == 0 ? ", \n" : ", ") + items[i];
  return replaced(text, " \n", "\n");
}

class Composer {
 public:
  Composer(const Request& request, const Task& task)
      : request_(request),
        task_(task),
        random_(request.seed),
        treatment_(treatment_for(request)),
        subject_(subject_at(treatment_.subject_share, request.formula)),
        start_(request.scene ? *request.scene : blank_scene(subject_, request.size.value_or(VideoSettings().size)),
               request.size) {
    if (request.scene && request.beginning == Beginning::kWholeSet) start_.pull_back();
    // It is drawn even if it is given, so that naming the seed's own choice leads to the same place.
    const Style usual_style = pick_style(random_);
    style_ = request.style.value_or(subject_.is_julia() && !request.scene ? Style::kJulia : usual_style);
    if (style_ == Style::kJulia) treatment_.middle = Treatment::Middle::kMorphs;
    picks_colours_ = request.look.empty() && !start_.has_colours();
    if (style_ == Style::kZoomLoop) treatment_.look = "silk";  // Its layers read nothing that a loop does not repeat.
    if (picks_colours_ || !request.look.empty())
      start_.set("look", picks_colours_ ? std::string(treatment_.look) : request.look);
    if (request.music) start_.set("music", yaml_text(request.music_name));
    refuse_unsuited_style();
    listen();
    choose_times();
  }

  Composition finish() {
    const std::string scene = style_ == Style::kJuliaLoop  ? julia_loop()
                              : style_ == Style::kZoomLoop ? zoom_loop()
                                                           : zoom();
    constexpr std::string_view kHeading = "# Composed by plunge from the seed ";
    const size_t begin = from_ == 0 && scene.starts_with(kHeading) ? scene.find('\n') + 1 : 0;
    result_.yaml = fmt::format("{}{}: {}.\n{}", kHeading, request_.seed, result_.summary, scene.substr(begin));
    return result_;
  }

 private:
  bool makes_julia_set() const {
    return style_ == Style::kJuliaLoop || (style_ == Style::kJulia && !start_.formula().julia);
  }
  bool is_loop() const { return style_ == Style::kJuliaLoop || style_ == Style::kZoomLoop; }
  bool is_tour() const { return can_morph() && treatment_.middle == Treatment::Middle::kTour; }
  bool can_morph() const { return start_.formula().is_quadratic() && !start_.formula().julia; }

  void refuse_unsuited_style() const {
    const bool is_julia_style = style_ == Style::kJulia || style_ == Style::kJuliaLoop;
    if (request_.style && subject_.is_julia() && !is_julia_style)
      throw InputError(
          fmt::format("the style {} makes no Julia set; leave the style or the formula out", name_of(style_)));
    if (request_.style && !(is_julia_style ? start_.formula().is_quadratic() : can_morph()))
      throw InputError(
          fmt::format("{}: the style {} needs the mandelbrot formula, with the power 2{}; leave the style out",
                      start_.name(), name_of(style_), is_julia_style ? "" : " and no Julia constant"));
  }

  void listen() {
    music_ = request_.music ? request_.music : start_.music();
    if (!music_) return;
    song_ = analyse_song(*music_, {}, task_);
    if (const auto lack = lack_of_beat(song_, *music_); lack && !is_loop())
      result_.warnings.push_back(*lack + "; so the timing is even");
  }

  void choose_times() {
    if (request_.beginning == Beginning::kAfterKeyframes && !makes_julia_set() && !is_loop()) from_ = start_.time();
    to_ = request_.duration;
    // A scene that already fills its own music goes on past it.
    if (!to_ && music_ && style_ != Style::kZoomLoop && (request_.music || song_.seconds >= from_ + kShortestFilm))
      to_ = song_.seconds;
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

  void follow_music() {
    if (!music_ || song_.silent || start_.has_drive()) return;
    std::vector<std::string> lines;
    for (const auto& [track, formula] : drive_lines(request_.liveliness, !song_.beats.empty(), is_loop()))
      lines.push_back(fmt::format(R"({}: "{}")", track, formula));
    if (!lines.empty()) start_.set("drive", "{" + wrapped(lines, 1) + "}");
  }

  // As many whole bars as come nearest to the length, from the start of the song's loudest section if they fit there.
  double whole_bars(double seconds) {
    const std::vector<double> bars = downbeats(song_);
    if (bars.size() < 2) return seconds;
    const double loudest = song_.sections.empty() ? 0 : std::ranges::max(song_.sections, {}, &SongSection::energy).time;
    const auto nearest = [&](auto from, auto end, double time) {
      return std::ranges::min_element(from, end, {}, [time](double bar) { return std::abs(bar - time); });
    };
    const auto first = nearest(bars.begin(), bars.end() - 1, std::min(loudest, bars.back() - seconds));
    auto last = nearest(first + 1, bars.end(), *first + seconds);
    constexpr int kBarsInAPhrase = 4;
    if (!to_ && last - first > kBarsInAPhrase) last -= (last - first) % kBarsInAPhrase;
    start_.set_music_start(music_->start + *first);
    return *last - *first;
  }

  std::string zoom_loop() {
    constexpr double kOctavesInASecond = 0.7;
    const double fps = start_.video().fps.per_second();
    const double seconds = std::max(1.0, std::round(whole_bars(to_.value_or(kUsualLoopSeconds)) * fps)) / fps;
    const std::optional<ZoomLoop> loop =
        find_zoom_loop(start_.place(task_), kOctavesInASecond * seconds, random_, task_);
    if (!loop) refuse_blank_view();
    std::vector<Cue> cues{{{.center = loop->center,
                            .radius = loop->radius,
                            .numbers = {{"rotation", 0},
                                        {"dwell", static_cast<double>(loop->dwell)},
                                        {"palette_size", loop->palette_size}}}},
                          {{.time = seconds,
                            .radius = loop->radius * FloatExp::exp2(-loop->octaves),
                            .numbers = {{"rotation", loop->degrees}}}}};
    cues[0].note = "A Misiurewicz point, about which the set repeats itself.";
    cues[1].note = fmt::format("The first view again. Its counts are {} higher, which is a whole number of cycles.",
                               loop->iterations);
    cues[1].is_exact = true;
    start_.set("ease", "false");
    start_.set("loop", "true");
    if (picks_colours_) start_.set("palette", treatment_.colours.palette(0, false));
    follow_music();
    result_.highlights = {0, seconds / 3, 2 * seconds / 3};
    result_.summary = fmt::format("a loop of {}, which zooms {:.1f} octaves", time_text(seconds), loop->octaves);
    return with_cues(start_.text(), cues, OldKeyframes::kReplace);
  }

  std::string julia_loop() {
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
    if (picks_colours_) start_.set("palette", treatment_.colours.palette(0, false));
    for (size_t i = 0; i + 1 < cues.size(); i += cues.size() / 6) result_.highlights.push_back(cues[i].time);
    result_.summary =
        fmt::format("a loop of {}, through the Julia sets near {}", time_text(seconds), point_text(found->at(0)));
    return with_cues(start_.text(), cues, OldKeyframes::kReplace);
  }

  Route find_route() {
    // A song with long quiet parts would otherwise have to race through its loud ones.
    const double calm = to_ ? std::clamp(1.3 * Pace(song_, from_, *to_).mean(), 0.75, 1.0) : 1;
    double octaves = calm * octaves_in(to_ ? *to_ - from_ : kUsualSeconds);
    if (has_minibrots(start_.formula())) octaves = octaves_to_seek(octaves, treatment_, start_.formula());
    Goal goal{start_.formula(), start_.place(task_), style_, octaves, start_.aspect()};
    if (goal.start.view.radius > 1) goal.region = calm_region(goal.formula, random_);
    if (is_tour()) goal.region = Place{View::at(point_of(pick_valley_constant(25, 60, random_).c, 1e-6), 0.03)};
    if (goal.start.view.radius > 1) goal.dive_share = std::min(0.25, 45 / octaves);
    std::optional<Route> route =
        can_morph() && !is_tour() ? find_morph_route(goal, random_, task_) : find_repeat_route(goal, random_, task_);
    if (route) return *route;
    if (!makes_julia_set()) route = find_dive_route(goal, random_, task_);
    if (!route) refuse_blank_view();
    if (!start_.formula().julia)
      result_.warnings.emplace_back("no minibrot was found, so this is a plain dive with no morphs");
    return *route;
  }

  // Keyframes that are kept keep their colours, so only counts above those that they have sizes for get new ones.
  void fit_palette(const Route& route, OldKeyframes old) {
    std::vector<PhaseCurve::CycleGoal> sizes;
    if (old == OldKeyframes::kKeep) sizes = start_.palette_sizes();
    if ((start_.palette_size() && !makes_julia_set()) || (old == OldKeyframes::kKeep && sizes.empty())) return;
    for (const PhaseCurve::CycleGoal& size : fit_palette_sizes(route, task_))
      if (sizes.empty() || size.count > sizes.back().count) sizes.push_back(size);
    std::vector<std::string> items;
    items.reserve(sizes.size());
    for (const auto& [count, size] : sizes) items.push_back(fmt::format("{{at: {:.15g}, size: {:.15g}}}", count, size));
    if (!items.empty()) start_.set("palette_sizes", "[" + wrapped(items, 4) + "]");
  }

  std::string zoom() {
    const Route found = find_route(), route = varied_route(found, treatment_, random_, task_);
    const double brisk_seconds = std::ceil(route.octaves() / kBriskSpeed);
    // A route may be much deeper than was wanted, from a deep view, or shallower, where the formula gives out.
    const double to = to_.value_or(
        from_ + std::clamp(kUsualSeconds, brisk_seconds / 1.25, std::max(kShortestFilm, 4 * brisk_seconds)));
    if (const double speed = route.octaves() / (to - from_); speed > kTooFast)
      result_.warnings.push_back(
          fmt::format("the nearest minibrot is so far down that the zoom runs at {:.0f} octaves a second; --duration "
                      "{} would suit it",
                      speed, time_text(std::min(std::ceil(from_) + brisk_seconds, kLongestFilm))));
    const Pace pace(song_, from_, to);
    std::vector<Cue> cues = schedule(route, pace, song_, random_);
    const auto morphs = std::ranges::count(route.stops, Stop::Kind::kMorph, &Stop::kind);
    result_.summary = time_text(to);
    if (morphs > 0 && can_morph() && !is_tour()) result_.summary += fmt::format(" in the style {}", name_of(style_));
    if (morphs > 0) result_.summary += ", past " + counted(morphs, "doubled shape");
    result_.summary += ", down to radius " + radius_text(std::ranges::min(route.stops, {}, &Stop::radius).radius);
    const OldKeyframes old = from_ > 0 ? OldKeyframes::kKeep : OldKeyframes::kReplace;
    fit_palette(route, old);
    // Sights stand in where morphs are few.
    for (const Cue& cue : cues)
      if (cue.numbers.contains("rotation") || (cue.is_stop && morphs < 5)) result_.highlights.push_back(cue.time);
    // Keyframes that move the look are left to do so.
    if (route.stops.back().follows_rings && (old == OldKeyframes::kReplace || !start_.moves_look()))
      start_.fade_filaments(cues);
    if (picks_colours_) {
      const ColourScheme& colours = treatment_.colours;
      start_.set("palette",
                 old == OldKeyframes::kReplace ? change_palettes(cues, colours, pace) : colours.palette(0, false));
    }
    if (old == OldKeyframes::kReplace) follow_music();
    if (route.stops.back().kind == Stop::Kind::kFade)
      start_.set("fade", "out", fmt::format("{:.2g}", std::min(4.0, to / 10)));
    if (route.start.radius != found.start.radius) start_.move_to(route.start);
    if (makes_julia_set()) return start_.anew(route, std::move(cues));
    return start_.continued(std::move(cues), old, task_);
  }

  const Request& request_;
  const Task& task_;
  Random random_;
  Treatment treatment_;
  const Subject& subject_;
  Start start_;
  Style style_;
  bool picks_colours_ = false;
  std::optional<Music> music_;
  Song song_{};
  double from_ = 0;
  std::optional<double> to_;
  Composition result_;
};

}  // namespace

Composition compose(const Request& request, const Task& task) { return Composer(request, task).finish(); }

}  // namespace plunge::compose
