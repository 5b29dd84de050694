#include "iterate/orbit/page_values.h"

#include <algorithm>
#include <cassert>

namespace plunge {

// An exact zero, as along the real axis, needs no note.
void PageValues::note_tiny(const ComplexExp& value) {
  const auto is_tiny = [](FloatExp part) { return !part.is_zero() && abs(part) < kTiny; };
  if (is_tiny(value.re) || is_tiny(value.im)) tiny.push_back({std::ssize(z), value});
}

const PageValues::Tiny* PageValues::find_tiny(int64_t offset) const {
  const auto found = std::ranges::lower_bound(tiny, offset, {}, &Tiny::offset);
  return found != tiny.end() && found->offset == offset ? &*found : nullptr;
}

void PageValues::shorten(int64_t steps) {
  assert(steps <= this->steps());
  z.resize(steps + 1);
  while (!tiny.empty() && tiny.back().offset > steps) tiny.pop_back();
  exact_folds.erase(exact_folds.lower_bound(steps), exact_folds.end());
}

ComplexExp PageValues::exact(int64_t offset) const {
  const Tiny* found = may_be_tiny(z[offset]) ? find_tiny(offset) : nullptr;
  return found != nullptr ? found->z : ComplexExp{z[offset].real(), z[offset].imag()};
}

}  // namespace plunge
