#include "video/cluster/shards.h"

#include <fmt/format.h>

#include <sstream>

namespace plunge {
namespace {

constexpr int64_t kMostStretches = 256;

// The measured cost of one stretch; the segments between stretches are interpolated.
struct Measure {
  Range frames;
  SegmentCost cost;

  double middle() const { return static_cast<double>(frames.first + frames.end) / 2; }
  double per_frame() const { return static_cast<double>(cost.work) / static_cast<double>(frames.size()); }
};

int64_t microseconds(double seconds) { return std::llround(std::clamp(seconds * 1e6, 0.0, 1e15)); }

Digest costs_key(const Film& film) { return digest_of("costs", film.digest(film.spec.music)); }

// Spread evenly: all of the segments, or `most` of them.
std::vector<Range> sample_stretches(const FilmSpec& spec, int64_t most) {
  std::vector<Range> all = cut_at_multiples(spec.frames, segment_length(spec.format.fps));
  if (std::ssize(all) <= most) return all;
  std::vector<Range> some(most);
  for (int64_t i = 0; i < most; ++i) some[i] = all[(2 * i + 1) * std::ssize(all) / (2 * most)];
  return some;
}

std::string measure(const Film& film, Samplers& samplers, const Task& task) {
  const std::vector<Range> stretches = sample_stretches(film.spec, kMostStretches);
  std::string text;
  double done = 0;
  for (const Range frames : stretches) {
    const RenderCost cost = expected_cost(film.plan, frames, film.spec.options, samplers, task);
    const double encoding = film.spec.format.seconds_per_frame() * static_cast<double>(frames.size());
    text += fmt::format("{} {} {} {}\n", frames.first, frames.end,
                        microseconds(cost.iterating + cost.compositing + encoding), microseconds(cost.start));
    task.report("cutting shares", ++done / static_cast<double>(stretches.size()));
  }
  return text;
}

std::vector<SegmentCost> spread_over(const Segments& segments, const std::string& text) {
  std::vector<Measure> measures;
  std::istringstream in(text);
  for (Measure one; in >> one.frames.first >> one.frames.end >> one.cost.work >> one.cost.start;) {
    measures.push_back(one);
  }
  std::vector<SegmentCost> costs;
  size_t next = 0;
  for (const Segment& segment : segments) {
    const double middle = Measure{segment.frames, {}}.middle();
    while (next + 1 < measures.size() && measures[next].middle() < middle) ++next;
    const Measure &after = measures.at(next), &before = measures[next > 0 ? next - 1 : 0];
    const double share =
        std::clamp((middle - before.middle()) / std::max(0.5, after.middle() - before.middle()), 0.0, 1.0);
    const double per_frame = std::lerp(before.per_frame(), after.per_frame(), share);
    costs.push_back({1 + std::llround(per_frame * static_cast<double>(segment.frames.size())),
                     (share < 0.5 ? before : after).cost.start});
  }
  return costs;
}

// Fills each share in turn up to `limit`, leaving a segment for each that follows. The last may not reach the end.
std::vector<Range> fill_shares(std::span<const SegmentCost> costs, int64_t count, int64_t limit) {
  std::vector<Range> shares;
  int64_t end = 0;
  for (int64_t later = count - 1; later >= 0; --later) {
    const int64_t first = end, furthest = std::min(std::ssize(costs), std::max(first + 1, std::ssize(costs) - later));
    int64_t load = first < furthest ? costs[first].start : 0;
    while (end < furthest && (end == first || load + costs[end].work <= limit)) load += costs[end++].work;
    shares.push_back({first, end});
  }
  return shares;
}

}  // namespace

std::vector<Range> cut_into_shares(std::span<const SegmentCost> costs, int64_t count) {
  int64_t too_low = 0, enough = int64_t{1} << 62;
  while (enough - too_low > 1) {
    const int64_t limit = too_low + (enough - too_low) / 2;
    (fill_shares(costs, count, limit).back().end == std::ssize(costs) ? enough : too_low) = limit;
  }
  return fill_shares(costs, count, enough);
}

std::optional<std::vector<SegmentCost>> saved_segment_costs(const Film& film, const WorkFolder& work) {
  const std::optional<std::string> text = work.load_note(costs_key(film));
  if (!text) return std::nullopt;
  return spread_over(film.segments, *text);
}

std::vector<SegmentCost> segment_costs(const Film& film, WorkFolder& work, Workspace& workspace, const Task& task) {
  const FileLock turn = work.take_turn(task);
  workspace.share_orbits();
  if (std::optional<std::vector<SegmentCost>> saved = saved_segment_costs(film, work)) return *saved;
  const std::string text = measure(film, workspace.samplers(), task);
  workspace.share_orbits();
  work.save_note(costs_key(film), text);
  return spread_over(film.segments, text);
}

}  // namespace plunge
