// The stored form of a Sweep. sweep_runner.cpp has its version.
#include "iterate/sampler/sweep.h"

namespace plunge {

// Visits the results so far, and the cycle detection's state of the points that are left.
template <class Visit>
void Sweep::for_each_state(std::span<const Patch* const> patches, const Visit& visit) {
  for (const Patch* patch : patches) {
    for (const double number : patch->id) {
      const auto id = static_cast<size_t>(number);
      visit(results_.counts[id]);
      for (int axis = 0; axis < 2 && context_->setup.tangents > 0; ++axis)
        visit(results_.plane(Channel::kGradient, axis)[id]);
    }
  }
  for (const PointGroups* groups : {&current_, &next_}) {
    for (const PointGroup& group : *groups) {
      for (size_t point = 0; point < group.points->size(); ++point) {
        visit(saved_[group.points->id(point)]);
        visit(convergences_[group.points->id(point)]);
      }
    }
  }
}

std::string Sweep::to_record(std::span<const Patch* const> patches) {
  finish_all_escaping();
  ByteWriter writer;
  writer.put(work_);
  writer.put(next_proof_);
  writer.put(laps_);
  write_groups(current_, laps_, writer);
  write_groups(next_, laps_ + 1, writer);
  for_each_state(patches, [&writer](const auto& value) { writer.put(value); });
  if (recorder_ != nullptr) recorder_->save(writer);
  return writer.bytes();
}

void Sweep::resume(std::string_view record, std::span<const Patch* const> patches) {
  ByteReader reader(record);
  const auto work = reader.get<double>(), next_proof = reader.get<double>();
  const auto laps = reader.get<uint64_t>();
  PointGroups current, next;
  if (work <= work_ || !read_groups(reader, laps, current) || !read_groups(reader, laps + 1, next)) return;
  work_ = work, next_proof_ = next_proof, laps_ = laps;
  current_ = std::move(current), next_ = std::move(next);
  for (PointArray& points : escaping_) points.resize(0);
  for_each_state(patches, [&reader](auto& value) { reader.get_all(std::span(&value, 1)); });
  if (recorder_ != nullptr) recorder_->restore(reader);
}

void Sweep::write_groups(const PointGroups& groups, uint64_t lap, ByteWriter& writer) const {
  writer.put(uint64_t{groups.size()});
  for (const PointGroup& group : groups) {
    writer.put(group.place);
    writer.put(orbit_of(lap, group.place.phase).checkpoint(group.place.checkpoint).index);
    group.points->write(writer);
  }
}

// An orbit that was read from an earlier release's records may have other checkpoints than one that was computed.
bool Sweep::read_groups(ByteReader& reader, uint64_t lap, PointGroups& groups) {
  for (auto count = reader.get<uint64_t>(); count > 0; --count) {
    const auto place = reader.get<Place>();
    if (!orbit_of(lap, place.phase).has_checkpoint(place.checkpoint, reader.get<int64_t>())) return false;
    groups.push_back({place, empty_array(false)});
    groups.back().points->read(reader);
  }
  return true;
}

}  // namespace plunge
