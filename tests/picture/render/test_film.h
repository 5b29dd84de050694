#pragma once

#include "picture/render/renderer.h"
#include "scene/model/load.h"

namespace plunge {

// A scene's text, made ready to draw.
struct TestFilm {
  explicit TestFilm(const std::string& text, const RenderOptions& options = {}, BlobStore* store = nullptr)
      : samplers(store), plan(plan_of(text, samplers)), renderer(plan, samplers, options) {}

  static Plan plan_of(const std::string& text, Samplers& samplers) {
    const Scene scene = parse_scene(text, "test.yaml", ".");
    return {scene, survey_scene(scene, samplers, {})};
  }
  Size size() const { return plan.scene().video.size; }
  Picture frame(int64_t index) {
    Picture picture;
    renderer.draw_frame(index, picture, {});
    return picture;
  }
  std::vector<Picture> frames() {
    std::vector<Picture> all;
    all.reserve(plan.frame_count());
    for (int64_t index = 0; index < plan.frame_count(); ++index) all.push_back(frame(index));
    return all;
  }
  Picture still(double time, std::optional<Range> rows = {}) {
    Picture picture;
    renderer.draw_still(time, rows.value_or(Range{0, size().height}), picture, {});
    return picture;
  }
  std::vector<double> counts(double time) { return renderer.counts(time, {0, size().height}, {}); }

  Samplers samplers;
  Plan plan;
  Renderer renderer;
};

template <class Value>
double rms(Size size, const Value& value_at) {
  double sum = 0;
  for (int y = 0; y < size.height; ++y)
    for (int x = 0; x < size.width; ++x) sum += std::pow(value_at(x, y), 2);
  return std::sqrt(sum / static_cast<double>(size.area()));
}

inline double difference(const Picture& a, const Picture& b) {
  return rms(a.size(), [&](int x, int y) { return a.row(y)[x].g - b.row(y)[x].g; });
}

}  // namespace plunge
