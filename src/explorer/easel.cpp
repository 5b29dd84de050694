#include "explorer/easel.h"

#include <deque>

#include "encode/picture.h"
#include "encode/png.h"
#include "plan/probe.h"
#include "render/painter.h"
#include "render/renderer.h"
#include "scene/camera.h"

namespace plunge::explorer {
namespace {

// Views share tiles and an orbit only if they share an anchor, so each view takes the oldest one that will serve.
class Anchors {
 public:
  View anchored(const View& view, const Scene& scene) {
    for (const View& anchor : known_)
      if (const std::optional<View> served = from(anchor, view)) return *served;
    // A keyframe that is near and deeper is likely to be where the camera is going.
    View best = View::at(view.anchor, view.radius * kHeadroom);
    for (const CameraKey& key : camera_keys(scene.keyframes)) {
      const View candidate = View::at(key.center, key.radius * kHeadroom);
      if (candidate.deepest <= best.deepest && from(candidate, view)) best = candidate;
    }
    if (known_.size() >= kKept) known_.pop_front();
    return from(known_.emplace_back(best), view).value_or(view);
  }

 private:
  static constexpr double kHeadroom = 0x1p-12, kReach = View::kFarthestAnchor / 2;
  static constexpr size_t kKept = 64;

  static std::optional<View> from(const View& anchor, const View& view) {
    if (view.radius < anchor.deepest) return std::nullopt;
    const WideComplex offset = view.anchor.minus(anchor.anchor, view.radius);
    if (abs(offset) > view.radius * kReach) return std::nullopt;
    return View{anchor.anchor, offset, view.radius, view.rotation, anchor.deepest};
  }

  std::deque<View> known_;
};

}  // namespace

Scene Sitting::as_scene() const {
  Scene still = *scene;
  still.formula = moment.formula;
  still.keyframes = {{.center = moment.view.anchor,
                      .radius = moment.view.radius,
                      .dwell = moment.dwell,
                      .palette_size = moment.palette_size,
                      .palette_offset = moment.palette_offset,
                      .rotation = moment.view.rotation}};
  return still;
}

class Easel::Implementation {
 public:
  // The easel, for as long as it lives.
  struct Turn {
    Task task;
    std::unique_lock<std::mutex> lock;
  };

  explicit Implementation(int64_t spare_memory) : painter(samplers, {.spare_memory = spare_memory}) {}

  Task stop_earlier_work() {
    const std::scoped_lock lock(latest_mutex_);
    latest_.request_stop();
    latest_ = std::stop_source();
    return {latest_.get_token()};
  }
  Turn take_turn() {
    Turn turn{stop_earlier_work(), std::unique_lock(turn_mutex_)};
    turn.task.check();
    return turn;
  }
  Moment anchored(const Sitting& sitting) {
    Moment moment = sitting.moment;
    moment.view = anchors_.anchored(moment.view, *sitting.scene);
    return moment;
  }
  const Colouring& colouring(const Look& look) {
    if (!colouring_ || look != look_) colouring_ = std::make_unique<Colouring>(look_ = look, false);
    return *colouring_;
  }

  Samplers samplers;
  Painter painter;
  Image image;
  Picture picture;

 private:
  std::mutex latest_mutex_, turn_mutex_;
  std::stop_source latest_;
  Anchors anchors_;
  Look look_;
  std::unique_ptr<Colouring> colouring_;
};

Easel::Easel(int64_t spare_memory) : implementation_(std::make_unique<Implementation>(spare_memory)) {}

Easel::~Easel() = default;

std::string Easel::draw(const Sitting& sitting, Size size, int samples) {
  Implementation& easel = *implementation_;
  const auto turn = easel.take_turn();
  const Range rows{0, size.height};
  if (sitting.scene->density) {
    Scene still = sitting.as_scene();
    still.video.size = size;
    still.render.samples = samples;
    const Plan plan(std::move(still), {});
    Renderer(plan, easel.samplers, {}).draw_still(0, rows, easel.image, turn.task);
  } else {
    Shot shot{sitting.tuning.frame(easel.anchored(sitting)), size, {Sampling::Kind::kOneLevel, samples}};
    // So that tiles outlast a dwell that creeps up from frame to frame.
    shot.dwell_ahead = std::min(kLargestDwell, round_up_dwell(static_cast<double>(shot.frame.dwell)));
    easel.painter.begin_frame();
    easel.painter.paint(shot, easel.colouring(sitting.scene->look), sitting.scene->flip, rows, easel.image, turn.task);
  }
  convert(easel.image, PixelLayout::kRgb, easel.picture);
  return std::string(easel.picture.bytes());
}

Tuning Easel::tune(const Sitting& sitting) {
  Implementation& easel = *implementation_;
  const auto turn = easel.take_turn();
  if (sitting.scene->density) return sitting.tuning;
  return sitting.tuning.adapted(
      probe_view(easel.anchored(sitting), sitting.scene->video.size, easel.samplers, turn.task));
}

std::optional<Minibrot> Easel::find(const Sitting& sitting, int skip) {
  // A minibrot's period may lie well past the counts that are seen from afar.
  constexpr int64_t kLookAhead = 16;
  constexpr int kMostWidenings = 8;
  const auto turn = implementation_->take_turn();
  const Moment& moment = sitting.moment;
  const int64_t dwell = std::min(kLargestDwell, kLookAhead * moment.dwell.value_or(sitting.tuning.dwell));
  // If the view holds none, the search widens.
  View view = moment.view;
  for (int widenings = 0;; ++widenings, view = View::at(view.anchor, view.radius * 2, view.rotation)) {
    auto found = find_minibrot(moment.formula, view, sitting.scene->video.size, dwell, skip, turn.task);
    if (found || skip > 0 || widenings == kMostWidenings) return found;
  }
}

void Easel::rest() { implementation_->stop_earlier_work(); }

void save_sitting(const Sitting& sitting, const std::filesystem::path& file, const Task& task) {
  constexpr int64_t kBandRows = 128;
  constexpr int kStillSamples = 4;
  const Scene& scene = *sitting.scene;
  const Size size = scene.video.size;
  const Shot shot{sitting.tuning.frame(sitting.moment), size,
                  Sampling{Sampling::Kind::kPixelGrid, scene.render.samples.value_or(kStillSamples)}};
  const Colouring colouring(scene.look, false);
  const PngOptions options{.texts = still_texts(scene.text, scene.keyframes.back().time)};
  Samplers samplers;
  Painter painter(samplers, {});
  PngWriter writer(file, size, options);
  Image band;
  for (int64_t row = 0; row < size.height; row += kBandRows) {
    task.report("drawing", static_cast<double>(row) / size.height);
    painter.begin_frame();
    painter.paint(shot, colouring, scene.flip, {row, std::min<int64_t>(row + kBandRows, size.height)}, band,
                  Task{task.stop});
    writer.add(compress_png_band(band, options));
  }
  writer.finish();
}

}  // namespace plunge::explorer
