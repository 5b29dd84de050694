#pragma once

#include <optional>

#include "core/base/size.h"
#include "core/base/task.h"
#include "iterate/fractal/formula.h"
#include "iterate/fractal/view.h"

namespace plunge {

struct Minibrot {
  int64_t period = 0;
  Point center{};     // Its nucleus, where the orbit of zero returns to zero, to ten digits past the radius.
  FloatExp radius{};  // Of a view about the nucleus that shows it whole.
  Skew skew{};        // Of such a view with no rotation, in which it is undistorted.
};

// The minibrot of least period in a view of the given shape, however far below the view's scale it lies. With `skip`,
// the one that many further down toward the view's centre. Periods up to `dwell` are considered.
// A hybrid's periods are multiples of its number of lines. Throws InputError for a formula that has no minibrots.
std::optional<Minibrot> find_minibrot(const Formula& formula, const View& view, Size shape, int64_t dwell, int skip,
                                      const Task& task);

}  // namespace plunge
