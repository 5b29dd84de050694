#include "render/compositor.h"

namespace plunge {
namespace {

Range tiles_over(Range samples) {
  constexpr int kShift = std::countr_zero(uint64_t{kTileSide});
  return {samples.first >> kShift, ((samples.end - 1) >> kShift) + 1};
}

std::complex<double> point(int64_t x, int64_t y) { return {static_cast<double>(x), static_cast<double>(y)}; }

Range widened(Range range, int64_t by) { return {range.first - by, range.end + by}; }

// A thread's scratch array, with the slack that the kernels need both ways.
template <class Element>
Rows<Element> scratch(std::vector<Element>& buffer, int64_t columns, int64_t rows) {
  // An odd number of cache lines to a row spreads a column over all sets of the cache.
  constexpr size_t kLine = 64 / sizeof(Element);
  const size_t stride = ((columns + kRowSlack + kLine - 1) / kLine | 1) * kLine;
  buffer.resize(std::max(buffer.size(), stride * (rows + kRowSlack)));
  return {buffer.data(), stride};
}

template <class Element>
Rows<const Element> constant(Rows<Element> rows) {
  return {rows.data, rows.stride};
}

// The part of `rows`, which holds `whole`, that starts at `part`.
template <class Element>
Rows<Element> within(Rows<Element> rows, const Block& whole, const Block& part) {
  return {rows.row(part.rows.first - whole.rows.first) + (part.columns.first - whole.columns.first), rows.stride};
}

// Narrows `range` to about the x for which start + x step lies from `low` to `high`, erring on the wide side.
Range about_between(Range range, double start, double step, double low, double high) {
  if (std::abs(step) < 1e-9) return start > low - 1 && start < high + 1 ? range : Range{};
  const auto [from, to] = std::minmax({(low - start) / step, (high - start) / step});
  return overlap(range, {static_cast<int64_t>(from) - 1, static_cast<int64_t>(to) + 2});
}

// The samples of the block to the right, which is drawn next, less those in tiles that this block has touched.
void list_upcoming(const Frame& frame, const LayerStrip& strip, const Block& samples,
                   std::vector<std::span<const float>>& arrays) {
  arrays.clear();
  const Range columns = overlap(strip.tile_area.columns,
                                {tiles_over(samples.columns).end,
                                 tiles_over({samples.columns.end, samples.columns.end + samples.columns.size()}).end});
  for (int64_t row = tiles_over(samples.rows).first; row < tiles_over(samples.rows).end; ++row) {
    const Range rows = overlap(samples.rows, {row * kTileSide, (row + 1) * kTileSide});
    for (int64_t column = columns.first; column < columns.end; ++column) {
      if (const Tile* tile = strip.tile({column, row})) {
        arrays.emplace_back(Colouring::values(frame, *tile) + (rows.first - row * kTileSide) * kTileSide,
                            rows.size() * kTileSide);
      }
    }
  }
}

}  // namespace

LayerStrip::LayerStrip(const Layout& layout, const Canvas& canvas, const Layer& layer, const Block& strip)
    : layer(&layer),
      area(overlap(canvas.bounds(layout.reach(layer)),
                   {widened(strip.columns, canvas.apron()), widened(strip.rows, canvas.apron())})) {
  if (area.empty()) return;
  const auto kernel = layout.filtered ? FilterAxis::Kernel::kMitchell : FilterAxis::Kernel::kNearest;
  const double spacing = layer.density / canvas.zoom();
  const std::complex<double> origin = layer.center - canvas.center() * spacing;
  across = {kernel, canvas.taps(), area.columns, origin.real(), spacing};
  down = {kernel, canvas.taps(), area.rows, origin.imag(), spacing};
  tile_area = {tiles_over(across.samples_for(area.columns)), tiles_over(down.samples_for(area.rows))};
  tiles.resize(tile_area.columns.size() * tile_area.rows.size());
}

std::vector<TileIndex> LayerStrip::needed_tiles(const Layout& layout, const Canvas& canvas) const {
  const double spacing = layer->density / canvas.zoom();
  const double half_side = (kTileSide - 1) / 2.0 / spacing + canvas.taps() / 2.0;
  // Unfiltered pixels give no weight to the samples beside them.
  const Block wanted = layout.filtered ? tile_area : Block{tiles_over(area.columns), tiles_over(area.rows)};
  std::vector<TileIndex> needed;
  for (int64_t row = wanted.rows.first; row < wanted.rows.end && !area.empty(); ++row) {
    for (int64_t column = wanted.columns.first; column < wanted.columns.end; ++column) {
      const std::complex<double> middle =
          point(column, row) * double{kTileSide} + point(kTileSide - 1, kTileSide - 1) / 2.0;
      if (canvas.touches(layout.reach(*layer), canvas.center() + (middle - layer->center) / spacing, half_side))
        needed.push_back({column, row});
    }
  }
  return needed;
}

void Compositor::draw(const Block& block) const {
  const Block drawn =
      overlap(layers[0].area, {widened(block.columns, canvas.apron()), widened(block.rows, canvas.apron())});
  const std::complex<double> middle =
      point(block.columns.first + block.columns.end - 1, block.rows.first + block.rows.end - 1) / 2.0;
  const double half_side = static_cast<double>(std::max(block.columns.size(), block.rows.size())) / 2;
  if (!canvas.touches(layout.reach(*layers[0].layer), middle, half_side)) return;

  size_t lowest = layers.size() - 1;
  while (lowest > 0 && !covers_fully(*layers[lowest].layer, drawn)) --lowest;
  thread_local std::vector<Pixel> under_buffer, over_buffer;
  const Rows<Pixel> under = scratch(under_buffer, drawn.columns.size(), drawn.rows.size());
  filter_layer(layers[lowest], drawn, under);
  for (size_t i = lowest + 1; i < layers.size(); ++i) {
    const Block part = overlap(drawn, layers[i].area);
    if (part.empty() || !canvas.touches(layout.reach(*layers[i].layer), middle, half_side)) continue;
    const Rows<Pixel> over = scratch(over_buffer, part.columns.size(), part.rows.size());
    filter_layer(layers[i], part, over);
    blend(*layers[i].layer, part, constant(over), within(under, drawn, part));
  }

  if (layout.is_turned()) return write_turned(block, drawn, constant(under));
  for (int64_t y = block.rows.first; y < block.rows.end; ++y)
    std::copy_n(under.row(y - block.rows.first), block.columns.size(), target.row(y) + block.columns.first);
}

bool Compositor::covers_fully(const Layer& layer, const Block& block) const {
  for (const int64_t y : {block.rows.first, block.rows.end - 1})
    for (const int64_t x : {block.columns.first, block.columns.end - 1})
      if (!layout.window(layer).holds(canvas.to_picture(point(x, y)))) return false;
  return true;
}

bool Compositor::is_all_inside(const LayerStrip& strip, const Block& samples) const {
  for (int64_t row = tiles_over(samples.rows).first; row < tiles_over(samples.rows).end; ++row) {
    for (int64_t column = tiles_over(samples.columns).first; column < tiles_over(samples.columns).end; ++column) {
      const Tile* tile = strip.tile({column, row});
      if (tile != nullptr && !colouring.is_all_inside(frame, last_count, *tile)) return false;
    }
  }
  return true;
}

void Compositor::filter_layer(const LayerStrip& strip, const Block& block, Rows<Pixel> out) const {
  thread_local std::vector<uint16_t> entry_buffer;
  thread_local std::vector<Pixel> lit_buffer, turned_buffer;
  const Block samples{strip.across.samples_for(block.columns), strip.down.samples_for(block.rows)};
  if (is_all_inside(strip, samples)) {
    for (int64_t y = 0; y < block.rows.size(); ++y)
      std::fill_n(out.row(y), block.columns.size(), colouring.table()[colouring.inside_entry()]);
    return;
  }
  const Rows<uint16_t> entries = scratch(entry_buffer, samples.columns.size(), samples.rows.size());
  const bool is_lit = colouring.is_lit();
  const Rows<Pixel> lit = scratch(lit_buffer, samples.columns.size(), is_lit ? samples.rows.size() : 0);
  const Light light = is_lit ? colouring.light(layout, *strip.layer, target.flip) : Light{};

  // From left to right, since a tile's last vector spills into the next tile's place.
  for (int64_t row = tiles_over(samples.rows).first; row < tiles_over(samples.rows).end; ++row) {
    for (int64_t column = tiles_over(samples.columns).first; column < tiles_over(samples.columns).end; ++column) {
      const Block whole{{column * kTileSide, (column + 1) * kTileSide}, {row * kTileSide, (row + 1) * kTileSide}};
      const Block part = overlap(whole, samples);
      const Size size{static_cast<int>(part.columns.size()), static_cast<int>(part.rows.size())};
      const auto values_in = [&](const float* plane) {
        return Values{within(Rows<const float>{plane, kTileSide}, whole, part), size};
      };
      const Rows<uint16_t> own = within(entries, samples, part);
      const Tile* tile = strip.tile({column, row});
      // Without a tile, whatever the buffers hold gets a weight of zero; but it must be a valid entry.
      for (int y = 0; y < size.height && tile == nullptr; ++y) std::fill_n(own.row(y), size.width, 0);
      if (tile == nullptr) continue;
      kernels.look_up(values_in(Colouring::values(frame, *tile)), colouring.lookup(frame, last_count, *tile), own);
      if (is_lit) {
        kernels.shade(constant(own), colouring.table(), values_in(tile->plane(Channel::kGradient, 0)),
                      values_in(tile->plane(Channel::kGradient, 1)), light, within(lit, samples, part));
      }
    }
  }

  const Rows<Pixel> turned = scratch(turned_buffer, block.rows.size(), samples.columns.size());
  if (is_lit) {
    kernels.filter_pixels(constant(lit), samples.columns.size(), strip.down, block.rows, turned);
  } else {
    for (int64_t y = 0; y < samples.rows.size(); ++y)
      std::fill_n(entries.row(y) + samples.columns.size(), kRowSlack, 0);
    thread_local std::vector<std::span<const float>> upcoming;
    list_upcoming(frame, strip, samples, upcoming);
    kernels.filter_entries(constant(entries), colouring.table(), samples.columns.size(), strip.down, block.rows, turned,
                           upcoming);
  }
  kernels.filter_pixels(constant(turned), block.rows.size(), strip.across, block.columns, out);
}

void Compositor::blend(const Layer& layer, const Block& block, Rows<const Pixel> over, Rows<Pixel> under) const {
  const Layout::Window window = layout.window(layer);
  const std::complex<float> step(window.scaled(canvas.to_picture(canvas.center() + 1.0)));
  for (int64_t y = 0; y < block.rows.size(); ++y) {
    const std::complex<float> start(window.scaled(canvas.to_picture(point(0, block.rows.first + y))));
    kernels.blend(over.row(y), {start, step, Layout::Window::kOuter, static_cast<float>(window.opacity)},
                  block.columns.first, block.columns.size(), under.row(y));
  }
}

// A picture pixel belongs to the block that holds its position, rounded down.
void Compositor::write_turned(const Block& block, const Block& drawn, Rows<const Pixel> pixels) const {
  const std::complex<double> step = layout.turn * canvas.zoom();
  const std::complex<double> low = point(block.columns.first, block.rows.first),
                             high = point(block.columns.end, block.rows.end);
  const double middle = (canvas.to_picture((low + high) / 2.0) + canvas.center()).imag();
  const double half = std::abs(high - low) / 2 / canvas.zoom();
  const Range rows =
      overlap(target.rows, {static_cast<int64_t>(middle - half) - 1, static_cast<int64_t>(middle + half) + 2});
  for (int64_t y = rows.first; y < rows.end; ++y) {
    const std::complex<double> start = canvas.from_picture(point(0, y) - canvas.center());
    const auto at = [&](int64_t x) { return start + step * static_cast<double>(x); };
    const auto belongs = [&](int64_t x) {
      return at(x).real() >= low.real() && at(x).real() < high.real() && at(x).imag() >= low.imag() &&
             at(x).imag() < high.imag();
    };
    Range span = about_between({0, layout.size.width}, start.real(), step.real(), low.real(), high.real());
    span = about_between(span, start.imag(), step.imag(), low.imag(), high.imag());
    while (span.size() > 0 && !belongs(span.first)) ++span.first;
    while (span.size() > 0 && !belongs(span.end - 1)) --span.end;
    if (span.size() > 0) {
      kernels.resample(pixels, at(span.first) - point(drawn.columns.first, drawn.rows.first), step, span.size(),
                       target.row(y) + span.first);
    }
  }
}

}  // namespace plunge
