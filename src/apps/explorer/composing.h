#pragma once

#include <mutex>

#include "apps/explorer/messages.h"
#include "core/base/task.h"

namespace plunge::explorer {

// Composes the films that the page offers. A call stops the one before it, which throws Cancelled. Safe across threads.
class Composing {
 public:
  // The text of a film with the scene's settings, and the times to show it at.
  Json compose(const Json& request, const Scene& scene);
  Task stop_earlier_work();

 private:
  std::mutex mutex_;
  std::stop_source latest_;
};

// The view in which a shape of radius `reach` comes doubled, about the minibrot that is nearest to the middle of
// `wanted`. The reach is in that view's radii.
Json doubled_json(Viewport& viewport, const ViewRequest& wanted, double reach);

}  // namespace plunge::explorer
