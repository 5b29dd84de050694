#include "apps/explorer/composing.h"

#include <nlohmann/json.hpp>

#include "authoring/compose/compose.h"
#include "core/base/text.h"
#include "iterate/orbit/morphing.h"
#include "scene/syntax/values.h"

namespace plunge::explorer {

Task Composing::stop_earlier_work() {
  const std::scoped_lock lock(mutex_);
  std::exchange(latest_, std::stop_source()).request_stop();
  return {latest_.get_token()};
}

Json Composing::compose(const Json& request, const Scene& scene) {
  constexpr double kLargestSeed = 0x1p53;
  using enum compose::Beginning;
  compose::Request wanted{.seed = static_cast<uint64_t>(read_number(request.at("seed"), "the seed", 0, kLargestSeed)),
                          .scene = scene,
                          .beginning = request.at("onward").get<bool>() ? kAfterKeyframes : kWholeSet};
  if (const auto style = request.at("style").get<std::string>(); !style.empty()) {
    wanted.style = compose::style_named(style);
    if (!wanted.style) throw InputError("there is no style called " + excerpt(style));
  }
  if (const auto length = request.at("duration").get<std::string>(); !trimmed(length).empty()) {
    wanted.duration = parse_time(length);
    if (!wanted.duration) throw InputError("give the length in seconds or as m:ss");
  }
  const compose::Composition film = compose::compose(wanted, stop_earlier_work());
  return {{"text", film.yaml}, {"summary", film.summary}, {"warnings", film.warnings}, {"times", film.highlights}};
}

Json doubled_json(Viewport& viewport, const ViewRequest& wanted, double reach) {
  const FloatExp shape = wanted.frame.view.radius * reach;
  // A minibrot that can be seen already has no room about it for a doubled shape, so one further down is taken.
  constexpr int kMostSkipped = 3, kLeastOctaves = 8;
  for (int skip = 0; skip <= kMostSkipped; ++skip) {
    const std::optional<Minibrot> found = viewport.find(wanted, skip);
    if (!found) break;
    if (found->radius > shape.scaled(-kLeastOctaves)) continue;
    const FloatExp radius = repeat_radius(*found, shape, wanted.frame.formula.lines()[0].degree(), 1);
    return {
        {"period", found->period},
        {"view", view_json(View::at(found->center, Decimal::significant(radius, 3).to_floatexp(), 0, found->skew))}};
  }
  throw InputError("there is no minibrot here to double the shape about; point at some detail, or raise the dwell");
}

}  // namespace plunge::explorer
