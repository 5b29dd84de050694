#include "authoring/compose/cue.h"

#include <fmt/format.h>

#include <utility>

#include "scene/edit/scene_editor.h"
#include "scene/syntax/spelling.h"
#include "scene/syntax/values.h"

namespace plunge::compose {
namespace {

// No cue names two numbers of one group.
std::pair<std::string, std::string> field_of(std::string_view track, double value) {
  const Parameter& row = *find_parameter(track);
  const std::string number = fmt::format("{:.15g}", value), group(row.group());
  if (group.empty()) return {std::string(track), number};
  return {group, group == "layers" ? fmt::format("[{{name: {}, {}: {}}}]", layer_of(track), row.key(), number)
                                   : fmt::format("{{{}: {}}}", row.key(), number)};
}

SceneEditor::Fields fields_of(const Cue& cue) {
  SceneEditor::Fields fields{{"time", cue.is_exact ? fmt::format("{}", cue.time) : time_text(cue.time)}};
  if (cue.period > 0) fields.emplace_back("period", std::to_string(cue.period));
  // The first keyframe may be a view that someone framed with care.
  if (cue.radius)
    fields.emplace_back("radius", Decimal::significant(*cue.radius, cue.time == 0 || cue.is_exact ? 12 : 3).text());
  for (const Parameter& row : kParameters)
    for (const auto& [track, value] : cue.numbers)
      if (find_parameter(track) == &row) fields.push_back(field_of(track, value));
  if (cue.auto_skew) fields.emplace_back("stretch", "auto");
  if (cue.skew) {
    fields.emplace_back("stretch", fmt::format("{}", cue.skew->stretch));
    fields.emplace_back("stretch_angle", fmt::format("{}", cue.skew->angle));
  }
  if (!cue.palette.empty()) {
    fields.emplace_back("crossfade", fmt::format("{}", cue.crossfade.value()));
    fields.emplace_back("palette", cue.palette);
  }
  if (cue.ease) fields.emplace_back("ease", fmt::format("{}", *cue.ease));
  if (cue.julia) fields.emplace_back("julia", point_text(*cue.julia));
  if (cue.center) fields.emplace_back("center", point_text(*cue.center));
  return fields;
}

std::string joined_fields(const Cue& cue, std::string_view separator) {
  std::string text;
  for (const auto& [key, value] : fields_of(cue))
    text += fmt::format("{}{}: {}", text.empty() ? "" : separator, key, value);
  return text;
}

std::string block_items(std::span<const Cue> cues, const std::string& indent) {
  constexpr size_t kLongestLine = 110;
  std::string text;
  std::optional<Point> center;
  for (Cue cue : cues) {
    // A keyframe keeps the centre of the one before, and only a stop is worth repeating it for.
    if (cue.center && std::exchange(center, cue.center) == cue.center && !cue.is_stop) cue.center.reset();
    if (!cue.note.empty()) text += fmt::format("{}{}# {}\n", cue.time > 0 ? "\n" : "", indent, cue.note);
    const std::string line = joined_fields(cue, ", ");
    text += line.size() <= kLongestLine ? fmt::format("{}- {{{}}}\n", indent, line)
                                        : fmt::format("{}- {}\n", indent, joined_fields(cue, '\n' + indent + "  "));
  }
  return text;
}

}  // namespace

std::string with_cues(const std::string& scene, std::span<const Cue> cues, OldKeyframes old) {
  SceneEditor editor(scene, "the scene");
  std::string text = editor.text();
  const SourceNode root = map_source(text);
  size_t key = 0;
  while (squeezed(root.items.at(key).value) != "keyframes") key += 2;
  const SourceNode& list = root.items.at(key + 1);
  if (!list.flow) {
    const size_t first = line_begin(text, list.content), end = line_end(text, list.end) + 1;
    const size_t begin = old == OldKeyframes::kKeep ? end : line_end(text, root.items[key].end) + 1;
    return text.replace(begin, end - begin, block_items(cues, std::string(list.content - first, ' ')));
  }
  size_t count = list.items.size();
  if (old == OldKeyframes::kReplace) {
    editor = SceneEditor(text.replace(list.begin, list.end - list.begin, "[{" + joined_fields(cues[0], ", ") + "}]"),
                         "the scene");
    cues = cues.subspan(count = 1);
  }
  for (const Cue& cue : cues) editor.insert({"keyframes", std::to_string(count++)}, fields_of(cue));
  return editor.text();
}

}  // namespace plunge::compose
