#include "video/resume/begun.h"

#include <fmt/format.h>

#include "scene/model/edition.h"

namespace plunge {

RenderRequest as_begun(RenderRequest request) {
  const RunRecord run = RunRecord::of(request);
  const WorkFolder work(output_of(request), request.resources);
  // Segments are found by what they show, so they serve a film that was renamed, or another range of its frames.
  const auto kinship = [&](const RunRecord& other) {
    if (work.is_one_film(run, other)) return 3;
    if (run.purpose() == other.purpose()) return 2;
    const bool shares_a_name = run.scene == other.scene || run.output == other.output;
    return shares_a_name && run.picture == other.picture && run.variant.draft == other.variant.draft ? 1 : 0;
  };
  const std::vector<RunRecord> records = work.records();
  const auto nearest = std::ranges::max_element(records, {}, kinship);
  if (nearest != records.end() && kinship(*nearest) > 0)
    request.scene = in_edition(std::move(request.scene), nearest->edition);
  return request;
}

Edition edition_of_still(const RunRecord& run, const WorkFolder& work) {
  for (const RunRecord& record : work.records())
    if (record.id() == run.id()) return record.edition;
  return Edition::kCurrent;
}

void note_edition(Edition edition, const WorkFolder& work, const Watcher& watcher) {
  if (edition == Edition::kCurrent) return;
  watcher.note(
      fmt::format("plunge 1.0.0 began this render, so it finishes with that release's look and encoder settings; "
                  "to start again with today's, remove {}",
                  work.path().string()));
}

}  // namespace plunge
