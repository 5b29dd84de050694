#include "scene/edit/overrides.h"

#include <fmt/format.h>

#include <cstring>
#include <numeric>

#include "core/base/error.h"
#include "core/base/exact_number.h"
#include "core/base/text.h"
#include "scene/edit/scene_editor.h"
#include "scene/model/key_advice.h"
#include "scene/syntax/spelling.h"
#include "scene/syntax/text_tree.h"
#include "scene/syntax/values.h"

namespace plunge {
namespace {

using TreeKind = TextTree::Kind;

// Only brackets and quotes start YAML. All else is text, whatever commas, colons or '#' it has.
std::string value_as_yaml(std::string_view value) {
  if (value.find_first_of("[{\"'") != 0) return yaml_scalar(value);
  const std::string yaml = replaced(value, "\n", " ");
  try {
    parse_yaml(yaml, "");
  } catch (const InputError& error) {
    throw InputError(std::strchr(error.what(), ' ') + 1);
  }
  return yaml.substr(0, map_source(yaml).end);
}

struct Override {
  explicit Override(std::string_view option) {
    const size_t equals = option.find('=');
    const std::string_view key = trimmed(option.substr(0, equals));
    for (const std::string_view step : words(key, ".[]")) path.emplace_back(step);
    if (equals == std::string_view::npos || path.empty()) throw InputError("give KEY=VALUE, as in video.fps=30");
    if (path.size() > kDeepestNesting) throw InputError("no key lies as deep as that");
    // The keys of `drive` are themselves paths.
    if (path.size() > 2 && squeezed(path[0]) == "drive") path = {path[0], joined({path.begin() + 1, path.end()}, ".")};
    if (const std::string_view text = trimmed(option.substr(equals + 1)); !text.empty()) value = value_as_yaml(text);
  }

  // The value, in the lists and maps that the path goes on through from this step.
  std::string nested_from(size_t step) const {
    if (step == path.size()) return *value;
    return path[step] == "0" ? fmt::format("[{}]", nested_from(step + 1))
                             : fmt::format("{{{}: {}}}", yaml_scalar(path[step]), nested_from(step + 1));
  }

  SceneEditor::Path path;
  std::optional<std::string> value;  // Nothing removes the key.
};

// Null if it is missing.
const TextTree* value_in(const TextTree& map, std::string_view key) {
  for (size_t i = 0; map.kind == TreeKind::kMap && i + 1 < map.items.size(); i += 2)
    if (squeezed(map.items[i]->text) == squeezed(key)) return map.items[i + 1].get();
  return nullptr;
}

// Of an item that is given by its number, from the end if that is negative, or by its name. It may be a new last one.
size_t index_in(const TextTree& list, const std::string& step) {
  const int64_t count = std::ssize(list.items);
  if (const std::optional<int64_t> number = exact_number<int64_t>(step);
      number && *number >= -count && *number <= count)
    return *number < 0 ? *number + count : *number;
  for (size_t i = 0; i < list.items.size(); ++i) {
    const TextTree* name = value_in(*list.items[i], "name");
    if (name == nullptr) name = value_in(*list.items[i], "source");
    if (name != nullptr && lower_case(name->text) == lower_case(step)) return i;
  }
  throw InputError(
      fmt::format("the list has no item '{}'; its items count from 0, and {} adds one", excerpt(step), count));
}

// The map that a section's short form stands for, as `fade: 2` does for `fade: {in: 2, out: 2}`.
std::string long_form(const Key* key, const std::string& text) {
  if (key == nullptr || key->keys.empty() || key->type == Key::Type::kPalette)
    throw InputError(fmt::format("the scene has the single value '{}' there, which has no parts", excerpt(text)));
  if (key->name == "fade") return fmt::format("{{in: {0}, out: {0}}}", yaml_scalar(text));
  if (key->name == "lighting") {
    const Scene lit = parse_scene(fmt::format("{{lighting: {}, keyframes: [{{}}]}}", yaml_scalar(text)), "", {});
    return lit.look.lighting.slope > 0 ? fmt::format("{{slope: {}}}", lit.look.lighting.slope)
                                       : "{slope: 0, distance: 0}";
  }
  if (parse_flag(text)) return "{}";
  return fmt::format("{{{}: {}}}", key->keys.front().name, yaml_scalar(text));
}

void write_override(const Override& change, SceneEditor& editor) {
  const std::shared_ptr<const TextTree> root = parse_yaml(editor.text(), "");
  const TextTree* node = root.get();
  const Key* key = &scene_keys();
  SceneEditor::Path path;
  for (const std::string& step : change.path) {
    if (node->kind == TreeKind::kText && !path.empty()) {
      editor.set(path, long_form(key, node->text));
      return write_override(change, editor);
    }
    if (node->items.empty() && !path.empty()) {
      if (change.value) editor.set(path, change.nested_from(path.size()));
      return;
    }
    const bool in_list = node->kind == TreeKind::kList;
    if (in_list) {
      const size_t index = index_in(*node, step);
      path.push_back(std::to_string(index));
      node = index < node->items.size() ? node->items[index].get() : nullptr;
    } else {
      node = value_in(*node, step);
      path.push_back(node != nullptr ? step : yaml_scalar(step));
      if (key != nullptr) key = find_key(*key, step);
    }
    if (node == nullptr && !change.value && !in_list && key == nullptr && squeezed(path[0]) != "drive")
      throw InputError(fmt::format("there is no key '{}' to remove", excerpt(step)));
    if (node == nullptr && in_list && change.value) editor.insert(path, {{"new", "item"}});
    if (node == nullptr) break;
  }
  if (change.value) return editor.set(path, change.nested_from(path.size()));
  editor.erase(path);
}

// A scene's text after some overrides, and for each of its lines the one that it was in the file.
struct OverriddenText {
  std::string text;
  std::vector<int> lines;

  OverriddenText changed_to(const std::string& later) const {
    const std::vector<std::string_view> before = split(text, '\n'), after = split(later, '\n');
    const ptrdiff_t same = std::ranges::mismatch(before, after).in1 - before.begin();
    const ptrdiff_t added = std::ssize(after) - std::ssize(before);
    OverriddenText result{later, lines};
    const auto at = result.lines.begin() + std::min(same + (added < 0 ? 1 : 0), std::ssize(after));
    if (added < 0) result.lines.erase(at, at - added);
    if (added > 0) result.lines.insert(at, added, lines[std::max<ptrdiff_t>(same - 1, 0)]);
    return result;
  }
};

}  // namespace

Scene parse_scene_with(const std::vector<std::string>& overrides, std::string_view bytes, const std::string& name,
                       const std::filesystem::path& folder, FileAccess access) {
  if (overrides.empty()) return parse_scene(bytes, name, folder, access);
  const auto blame = [&](size_t index, std::string_view problem) {
    return InputError(fmt::format("--set \"{}\": {}", excerpt(overrides[index], 200), problem));
  };
  SceneEditor editor(bytes, name);
  std::vector<OverriddenText> versions{{editor.text(), std::vector<int>(split(editor.text(), '\n').size())}};
  std::iota(versions[0].lines.begin(), versions[0].lines.end(), 1);
  for (size_t i = 0; i < overrides.size(); ++i) {
    try {
      write_override(Override(decode_text(overrides[i], "--set")), editor);
    } catch (const InputError& error) {
      throw blame(i, error.what());
    }
    versions.push_back(versions.back().changed_to(editor.text()));
  }
  const auto parse = [&](size_t count) {
    return parse_scene(versions[count].text, name, folder, access, nullptr, versions[count].lines);
  };
  const auto fails_alike = [&](size_t count, std::string_view problem) {
    try {
      parse(count);
      return false;
    } catch (const InputError& error) {
      return error.what() == problem;
    }
  };
  try {
    return parse(overrides.size());
  } catch (const InputError& error) {
    for (size_t count = overrides.size(); count > 0; --count)
      if (!fails_alike(count - 1, error.what())) throw blame(count - 1, error.what());
    throw;
  }
}

}  // namespace plunge
