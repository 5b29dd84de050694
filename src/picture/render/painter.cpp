#include "picture/render/painter.h"

namespace plunge {

void Painter::paint(const SampledFrame& sampled, Range rows, Picture& picture, const Task& task) {
  picture.resize({sampled.size.width, static_cast<int>(rows.size())});
  const Range unflipped = sampled.flip ? Range{sampled.size.height - rows.end, sampled.size.height - rows.first} : rows;
  const PictureRows target{.picture = picture, .size = sampled.size, .rows = unflipped, .flip = sampled.flip};
  if (sampled.cross_fade) return paint_from_plates(sampled, *sampled.cross_fade, target, task);
  const std::optional<LatticeTrack::Blend>& lattices = sampled.frame.lattices;
  if (!lattices || lattices->weight == 0 || sampled.sampling.kind == Sampling::Kind::kPixelGrid)
    return paint_from_samples(sampled, target, 1, task);
  SampledFrame one = sampled;
  one.frame.lattices = {lattices->from, lattices->from};
  paint_from_samples(one, target, 1, task);
  one.frame.lattices = {lattices->to, lattices->to};
  paint_from_samples(one, target, static_cast<float>(lattices->weight), task);
}

// To the cache, a frame lasts until samples are next drawn, so that tiles outlive the frames between two plates.
void Painter::age_tiles() {
  if (std::exchange(frame_is_new_, false)) cache_.begin_frame();
}

void Painter::paint_from_samples(const SampledFrame& sampled, const PictureRows& target, float weight,
                                 const Task& task) {
  age_tiles();
  const Layout layout = layouts_.make(sampled);
  const Canvas canvas(layout, weight < 1);
  Block area = canvas.bounds(target.reach());
  if (!canvas.is_fine()) area.rows = target.rows;
  const int64_t side = block_side(layout, canvas);
  std::vector<Block> blocks;
  for (int64_t y = area.rows.first; y < area.rows.end; y += side) {
    for (int64_t x = area.columns.first; x < area.columns.end; x += side) {
      const Block block = overlap(area, {{x, x + side}, {y, y + side}});
      if (canvas.touches(target.reach(), block)) blocks.push_back(block);
    }
  }
  const auto write = [&](size_t index, const Block& drawn, Rows<const Pixel> pixels) {
    if (canvas.is_fine()) return resample_block<Pixel>({blocks[index], drawn, pixels}, canvas, weight, target);
    for (int64_t y = drawn.rows.first; y < drawn.rows.end; ++y)
      std::copy_n(pixels.row(y - drawn.rows.first), drawn.columns.size(), target.row(y) + drawn.columns.first);
  };
  composite_seconds_ += Compositor({sampled, layout, canvas}, blocks).draw(cache_, write, task);
}

void Painter::paint_from_plates(const SampledFrame& sampled, const CrossFade& fade, const PictureRows& target,
                                const Task& task) {
  const auto key_of = [&](const Frame& frame) {
    return digest_of(frame, sampled.size.width, sampled.size.height, sampled.sampling);
  };
  const Digest from = key_of(fade.from), to = key_of(fade.to);
  std::erase_if(plates_, [&](const auto& plate) { return plate.first != from && plate.first != to; });

  const auto lay = [&](const Digest& key, const Frame& frame, double weight) {
    if (!plates_.contains(key)) {
      age_tiles();
      SampledFrame own = sampled;
      own.frame = frame;
      own.cross_fade.reset();
      Layout layout = layouts_.make(own, Layout::Extent::kPlate);
      plates_.try_emplace(key, std::move(own), std::move(layout), spares_);
    }
    composite_seconds_ +=
        plates_.at(key).lay_over(target, sampled.frame.view, static_cast<float>(weight), cache_, task);
  };
  if (fade.weight < 1) lay(from, fade.from, 1);
  if (fade.weight == 1 || (fade.weight > 0 && from != to)) lay(to, fade.to, fade.weight);
}

}  // namespace plunge
