#include "picture/render/renderer.h"

#include <tbb/parallel_for.h>

#include "picture/density/density_renderer.h"
#include "picture/grade/grading.h"
#include "picture/render/counts.h"
#include "picture/render/painter.h"
#include "picture/render/panels.h"

namespace plunge {
namespace {

constexpr Pixel kBorder{0.6F, 0.6F, 0.6F};
// A still of up to so many pixels gives its own halo. A larger one, which is never held whole, takes that of a small
// one.
constexpr int64_t kLargestHaloSource = 1 << 21, kSmallHaloSource = 1 << 17;

Size halo_source_size(Size size) {
  if (size.area() <= kLargestHaloSource) return size;
  const double scale = std::sqrt(static_cast<double>(kSmallHaloSource) / static_cast<double>(size.area()));
  return {static_cast<int>(std::ceil(size.width * scale)), static_cast<int>(std::ceil(size.height * scale))};
}

Digest digest_of_panels(const Scene& scene, const std::vector<Panel>& panels) {
  Hasher hasher;
  hasher.add(scene.video.size.width, scene.video.size.height, scene.flip);
  for (const Panel& panel : panels) hasher.add(panel);
  return hasher.digest();
}

// Moves `mean` toward `image`, so that it is the mean of `count` images.
void add_to_mean(const Picture& picture, size_t count, Picture& mean) {
  const float share = 1 / static_cast<float>(count);
  tbb::parallel_for(0, picture.size().height, [&](int y) {
    const Pixel* in = picture.row(y);
    Pixel* out = mean.row(y);
    for (int x = 0; x < picture.size().width; ++x) {
      out[x] = {out[x].r + (in[x].r - out[x].r) * share, out[x].g + (in[x].g - out[x].g) * share,
                out[x].b + (in[x].b - out[x].b) * share};
    }
  });
}

}  // namespace

class Renderer::Implementation {
 public:
  Implementation(const Plan& plan, Samplers& samplers, const RenderOptions& options)
      : plan(plan),
        samplers(samplers),
        options(options),
        painter(samplers,
                {.memory = options.memory, .store = options.tiles, .store_cheap_tiles = options.keep_cheap_tiles}) {
    if (plan.scene().density) {
      density.emplace(
          plan,
          DensityStorage{.store = options.tiles, .quick_too = options.keep_cheap_tiles, .meter = &samplers.meter()});
    }
  }

  void draw(const std::vector<Panel>& panels, Range rows, Picture& picture, const Task& task) {
    painter.begin_frame();
    if (panels.size() == 1) return expose(panels[0], rows, picture, task);
    picture.resize({plan.scene().video.size.width, static_cast<int>(rows.size())});
    for (const Panel& panel : panels) {
      const Size size = panel.size();
      const Range framed = overlap(rows, {panel.top - panel.border, panel.top + size.height + panel.border});
      for (int64_t y = framed.first; y < framed.end && panel.border > 0; ++y)
        std::fill_n(picture.row(y - rows.first) + panel.left - panel.border, size.width + 2 * panel.border, kBorder);
      const Range own = overlap(rows, {panel.top, panel.top + size.height});
      if (own.size() <= 0) continue;
      expose(panel, {own.first - panel.top, own.end - panel.top}, panel_image_, task);
      for (int64_t y = own.first; y < own.end; ++y)
        std::copy_n(panel_image_.row(y - own.first), size.width, picture.row(y - rows.first) + panel.left);
    }
  }

  void draw_ungraded_still(double time, Range rows, Picture& picture, const Task& task) {
    if (density) return density->draw(time, still_samples(plan), rows, picture, task);
    draw(still_panels(plan, time), rows, picture, task);
  }

  // `band` holds some rows of the still, and perhaps all.
  const Halo& halo_of_still(double time, const Picture& band, const Task& task) {
    if (halo_time_ == time) return halo_;
    const Size size = halo_source_size(plan.scene().video.size);
    Picture source;
    if (band.size() != size) {
      const Plan resized = plan.resized(size);
      Implementation(resized, samplers, options).draw_ungraded_still(time, {0, size.height}, source, task);
    }
    halo_ = Halo(band.size() == size ? band : source);
    halo_time_ = time;
    return halo_;
  }

  const Plan& plan;
  Samplers& samplers;
  const RenderOptions options;
  Painter painter;
  std::optional<DensityRenderer> density;  // Draws in the painter's place.

 private:
  void expose(const Panel& panel, Range rows, Picture& picture, const Task& task) {
    for (size_t i = 0; i < panel.exposures.size(); ++i) {
      SampledFrame sampled = panel.exposures[i];
      sampled.flip = plan.scene().flip;
      sampled.deep_colour = options.deep_colour;
      painter.paint(sampled, rows, i == 0 ? picture : exposure_, task);
      if (i > 0) add_to_mean(exposure_, i + 1, picture);
    }
  }

  Picture panel_image_, exposure_;
  Halo halo_;
  std::optional<double> halo_time_;
};

Renderer::Renderer(const Plan& plan, Samplers& samplers, const RenderOptions& options)
    : implementation_(std::make_unique<Implementation>(plan, samplers, options)) {}

Renderer::~Renderer() = default;

void Renderer::draw_frame(int64_t index, Picture& picture, const Task& task) {
  const Plan& plan = implementation_->plan;
  const Range rows{0, plan.scene().video.size.height};
  const double time = plan.timeline().time_of(index);
  if (auto& density = implementation_->density)
    density->draw(time, frame_samples(plan), rows, picture, task);
  else
    implementation_->draw(frame_panels(plan, index, implementation_->options.reuse), rows, picture, task);
  apply_grade(grade_at(plan.timeline(), time), picture);
}

void Renderer::draw_still(double time, Range rows, Picture& picture, const Task& task) {
  const Plan& plan = implementation_->plan;
  implementation_->draw_ungraded_still(time, rows, picture, task);
  const Grade grade = grade_at(plan.timeline(), time);
  const Halo* const halo = grade.glow > 0 ? &implementation_->halo_of_still(time, picture, task) : nullptr;
  apply_grade(grade, halo, rows.first, plan.scene().video.size.height, picture);
}

std::vector<double> Renderer::counts(double time, Range rows, const Task& task) {
  const Scene& scene = implementation_->plan.scene();
  if (scene.density) throw InputError(scene.name + ": a Buddhabrot has no smooth counts for a .npy; write a .png");
  return pixel_counts(implementation_->plan.at(time), scene.video.size, scene.flip, rows, implementation_->samplers,
                      implementation_->options.tiles, task);
}

double Renderer::composite_seconds() const { return implementation_->painter.composite_seconds(); }

Digest frames_digest(const Plan& plan, Range frames, const RenderOptions& options) {
  Hasher hasher;
  hasher.add(plan.scene().look, options.deep_colour);
  for (int64_t index = frames.first; index < frames.end; ++index) {
    hasher.add(plan.scene().density ? DensityRenderer(plan).digest(plan.timeline().time_of(index), frame_samples(plan))
                                    : digest_of_panels(plan.scene(), frame_panels(plan, index, options.reuse)));
    hasher.add(plan.timeline().numbers(plan.timeline().time_of(index)));
  }
  return hasher.digest();
}

Digest still_digest(const Plan& plan, double time, const RenderOptions& options) {
  const Scene& scene = plan.scene();
  const Digest drawn =
      scene.density ? DensityRenderer(plan).digest(time, still_samples(plan))
                    : digest_of(scene.look, options.deep_colour, digest_of_panels(scene, still_panels(plan, time)));
  const TrackNumbers numbers = plan.timeline().numbers(time);
  return numbers.empty() ? drawn : digest_of(drawn, numbers);
}

}  // namespace plunge
