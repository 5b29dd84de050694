#include "picture/grade/grading.h"

#include <tbb/parallel_for.h>

#include <cmath>
#include <numbers>
#include <optional>

#include "picture/grade/grade_kernel.h"

namespace plunge {
namespace {

// Turns colours about the grey axis, and scales their distance from it. Each keeps its luminance.
ColourMatrix colour_matrix(const Grade& grade) {
  const double angle = std::fmod(grade.hue, 360) * std::numbers::pi / 180;
  const double along = (1 - std::cos(angle)) / 3, across = std::sin(angle) / std::numbers::sqrt3;
  // Rodrigues' formula: what a channel gives to itself, to the next and to the one after.
  const std::array shares = {along + std::cos(angle), along + across, along - across};
  ColourMatrix matrix;
  for (size_t from = 0; from < 3; ++from) {
    double turned_luminance = 0;
    for (size_t to = 0; to < 3; ++to) turned_luminance += kLuminance[to] * shares[(to + 3 - from) % 3];
    for (size_t to = 0; to < 3; ++to)
      matrix[to][from] =
          static_cast<float>(kLuminance[from] + grade.saturation * (shares[(to + 3 - from) % 3] - turned_luminance));
  }
  return matrix;
}

GradeSteps steps_of(const Grade& grade, int width) {
  return {.power = static_cast<float>(grade.contrast - 1),
          .glow = static_cast<float>(grade.glow),
          .matrix = grade.hue == 0 && grade.saturation == 1 ? std::nullopt : std::optional(colour_matrix(grade)),
          .gain = static_cast<float>(std::exp2(grade.exposure)),
          .falloff = static_cast<float>((1 - std::sqrt(1 - grade.vignette)) / 2),
          .width = width};
}

}  // namespace

Grade grade_at(const Timeline& timeline, double time) {
  const auto number = [&](const Parameter& row) { return timeline.number(row.name, time); };
  return {.exposure = number(parameter("grade.exposure")),
          .contrast = number(parameter("grade.contrast")),
          .saturation = number(parameter("grade.saturation")),
          .hue = number(parameter("grade.hue")),
          .glow = number(parameter("grade.glow")),
          .vignette = number(parameter("grade.vignette"))};
}

void apply_grade(const Grade& grade, Picture& picture) {
  const Halo halo = grade.glow > 0 ? Halo(picture) : Halo();
  apply_grade(grade, &halo, 0, picture.size().height, picture);
}

void apply_grade(const Grade& grade, const Halo* halo, int64_t top, int height, Picture& rows) {
  if (grade.changes_nothing()) return;
  const int width = rows.size().width;
  const GradeSteps steps = steps_of(grade, width);
  std::optional<Halo::Rows> halo_rows;
  if (grade.glow > 0) halo_rows.emplace(*halo, Size{width, height});
  const auto grade_some = [&](const tbb::blocked_range<int64_t>& some) {
    std::vector<Pixel> spread(halo_rows ? width : 0);
    for (int64_t y = some.begin(); y < some.end(); ++y) {
      if (halo_rows) halo_rows->read(y, spread.data());
      const auto down = static_cast<float>(static_cast<double>(2 * y + 1) / height - 1);
      grade_row(steps, down, halo_rows ? spread.data() : nullptr, rows.row(y - top));
    }
  };
  constexpr size_t kLeastRows = 16;
  tbb::task_group_context all(tbb::task_group_context::isolated);
  tbb::parallel_for(tbb::blocked_range<int64_t>(top, top + rows.size().height, kLeastRows), grade_some, all);
}

}  // namespace plunge
