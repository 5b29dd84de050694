#pragma once

#include <memory>

#include "iterate/fractal/formula.h"
#include "iterate/orbit/bla_table.h"
#include "iterate/orbit/page_values.h"

namespace plunge {

// All that points need in order to cross a page of the orbit step by step, or by BLAs that lie within it.
struct OrbitPage {
  std::shared_ptr<const PageValues> values{};
  BlaTable table{};  // Its first and last checkpoints are the page's ends.

  // Page `number` of an orbit, whose first value has the index `first_index`.
  static OrbitPage build(const Formula& formula, std::shared_ptr<const PageValues> values, size_t number,
                         int64_t first_index);
  size_t bytes() const { return values->bytes() + table.bytes(); }
};

}  // namespace plunge
