#pragma once

#include <memory>
#include <vector>

#include "core/base/task.h"
#include "scene/colour/picture.h"
#include "scene/plan/plan.h"

namespace plunge {

struct RenderOptions {
  bool reuse = true;             // Off, every frame is computed from scratch.
  bool deep_colour = false;      // For outputs of more than 10 bits.
  int64_t memory = 0;            // Bytes of samples to hold; 0 holds what the plan needs. It changes no pixel.
  BlobStore* tiles = nullptr;    // Where tiles are looked for and kept.
  bool keep_cheap_tiles = true;  // Off, only tiles that took far longer to compute than to write are kept.
};

// Draws a plan's frames at the scene's size, on the threads of the caller's TBB arena.
// One renderer serves one run of frames, best in order; several may share a plan and its samplers.
class Renderer {
 public:
  Renderer(const Plan& plan, Samplers& samplers, const RenderOptions& options);
  ~Renderer();

  // A frame of the video, without captions or fades.
  void draw_frame(int64_t index, Picture& picture, const Task& task);
  // Some rows of a still, which is sampled on its own pixel grid. Rows come out the same however they are cut.
  void draw_still(double time, Range rows, Picture& picture, const Task& task);
  // The same rows as exact smooth counts at pixel centres, infinite inside the set.
  std::vector<double> counts(double time, Range rows, const Task& task);

  // CPU seconds spent on colouring and filtering.
  double composite_seconds() const;

 private:
  class Implementation;
  std::unique_ptr<Implementation> implementation_;
};

// The digest of all that decides these frames as draw_frame() gives them.
Digest frames_digest(const Plan& plan, Range frames, const RenderOptions& options);
// The same for draw_still().
Digest still_digest(const Plan& plan, double time, const RenderOptions& options);

// What drawing some frames is expected to take, from a few tiles of them. It is counted, not timed, so every machine
// gets the same figures. One unit is about a CPU-second on the machine of docs/maintainers/performance.md.
struct RenderCost {
  double iterating = 0, compositing = 0;
  double start = 0;    // The further iterating of a renderer that begins at these frames with nothing cached.
  int64_t memory = 0;  // Bytes of samples and pixels held at once.
  int64_t samples = 0;
};
RenderCost expected_cost(const Plan& plan, Range frames, const RenderOptions& options, Samplers& samplers,
                         const Task& task);

}  // namespace plunge
