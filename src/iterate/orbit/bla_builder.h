#pragma once

#include <optional>

#include "iterate/orbit/bla_table.h"
#include "iterate/orbit/linear_span.h"
#include "iterate/orbit/nonlinear_terms.h"

namespace plunge {

// Merges the spans between checkpoints into ever longer BLAs, one span at a time. No choice looks ahead, so a longer
// orbit only adds to a shorter one, and a point's count does not depend on the dwell that it was computed with.
//
// The usual table merges spans in pairs. Here a group ends at a pass that is closer to zero than those within it, since
// that is where linearity fails first. The BLAs thus follow the orbit's nested periods, and one covers a whole period.
class BlaBuilder {
 public:
  // Adds to `table`, which must be empty. Its checkpoint n gets the id first_id + n id_stride.
  BlaBuilder(const FormulaLines& lines, BlaTable& table, const Checkpoint& start, size_t first_id, size_t id_stride);

  // `span` leads from the last checkpoint to `end`. Either all spans have nonlinear terms, or none.
  void append(const LinearSpan& span, const Checkpoint& end, const std::optional<NonlinearTerms>& terms = {});
  // Adds the BLAs of the groups that are still open.
  void finish();

 private:
  // One or more spans in a row, between two checkpoints of the table.
  struct Group {
    size_t from = 0, to = 0;
    LinearSpan span{};
    std::optional<NonlinearTerms> terms{};
    int parts = 1;
    FloatExp closest_joint = kEscapeRadius;  // The least |Z| at which two of its parts meet.
  };

  void promote(Group part);
  void absorb(Group& group, const Group& part) const;
  bool is_closed(const Group& group, size_t level) const;
  void add_bla(const Group& group);

  const FormulaLines& lines_;
  BlaTable& table_;
  size_t first_id_, id_stride_;
  std::vector<std::optional<Group>> open_;  // The unfinished group of each level.
  std::vector<FloatExp> sizes_;             // |Z|, by checkpoint.
  std::vector<int32_t> longest_bla_;        // By checkpoint.
};

}  // namespace plunge
