#include "scene/edit/scene_editor.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "core/base/error.h"
#include "core/base/exact_number.h"
#include "core/base/text.h"
#include "scene/syntax/spelling.h"
#include "scene/syntax/text_tree.h"
#include "scene/syntax/values.h"

namespace plunge {
namespace {

using NodeKind = SourceNode::Kind;

struct Sharing {
  std::map<size_t, const SourceNode*> anchored;
  std::vector<const SourceNode*> aliases;

  void collect(const SourceNode& node) {
    if (node.kind == NodeKind::kAlias)
      aliases.push_back(&node);
    else if (node.anchor != 0)
      anchored[node.anchor] = &node;
    for (const SourceNode& item : node.items) collect(item);
  }
  // On one line, with no anchors.
  std::string written_out(const SourceNode& node, std::string_view text) const {
    if (node.kind == NodeKind::kAlias) return written_out(*anchored.at(node.anchor), text);
    if (node.kind == NodeKind::kNothing) return "~";
    if (node.kind == NodeKind::kScalar) {
      const std::string_view source = text.substr(node.content, node.end - node.content);
      return source.find_first_of("\n,[]{}") == std::string_view::npos ? std::string(source) : yaml_text(node.value);
    }
    const bool is_map = node.kind == NodeKind::kMap;
    std::string items;
    for (size_t i = 0; i < node.items.size(); ++i)
      items.append(i == 0 ? "" : is_map && i % 2 == 1 ? ": " : ", ").append(written_out(node.items[i], text));
    return is_map ? '{' + items + '}' : '[' + items + ']';
  }
};

std::string indent_to(std::string_view text, size_t at) {
  std::string spaces(at - line_begin(text, at), ' ');
  return spaces;
}

bool begins_line(std::string_view text, size_t at) { return text.find_first_not_of(' ', line_begin(text, at)) == at; }

size_t dash_of(std::string_view text, const SourceNode& list, size_t index) {
  return index == 0 ? list.content : past_comments(text, list.items[index - 1].end);
}

// Where a position's line begins, or the comments that stand right above it.
size_t heading_begin(std::string_view text, size_t at) {
  for (at = line_begin(text, at); at > 0; at = line_begin(text, at - 1))
    if (text[text.find_first_not_of(' ', line_begin(text, at - 1))] != '#') break;
  return at;
}

}  // namespace

SceneEditor::SceneEditor(std::string_view text, std::string name) : name_(std::move(name)) {
  std::string plain = without_paste_marks(decode_text(text, name_));
  if (!plain.ends_with('\n')) plain += '\n';
  splice(0, 0, plain);
}

void SceneEditor::splice(size_t begin, size_t end, std::string_view with) {
  std::string text = text_;
  text.replace(begin, end - begin, with);
  parse_yaml(text, name_);
  root_ = map_source(text);
  text_ = std::move(text);
}

SceneEditor::Place SceneEditor::find(const Path& path) const {
  Place place{.node = &root_};
  for (const std::string& step : path) {
    if (place.node != nullptr && place.node->kind == NodeKind::kAlias) break;
    if (place.node == nullptr || (place.node->kind != NodeKind::kMap && place.node->kind != NodeKind::kList))
      throw InputError(fmt::format("{}: there is no list or map to hold '{}'", name_, excerpt(step)));
    const std::vector<SourceNode>& items = place.node->items;
    size_t index = 1;
    if (place.node->kind == NodeKind::kList)
      index = exact_number<size_t>(step).value_or(std::string::npos);
    else
      while (index < items.size() && squeezed(items[index - 1].value) != squeezed(step)) index += 2;
    place = {place.node, index < items.size() ? &items[index] : nullptr, index};
  }
  if (place.parent == nullptr) throw InputError(name_ + ": an edit must name a key");
  return place;
}

SceneEditor::Place SceneEditor::find_alone(const Path& path) {
  for (;;) {
    const Place place = find(path);
    const auto overlaps = [&place](const SourceNode& other) {
      if (place.node == nullptr) return other.begin <= place.parent->begin && place.parent->end <= other.end;
      return other.begin < place.node->end && place.node->begin < other.end;
    };
    Sharing sharing;
    sharing.collect(root_);
    const auto alias = std::ranges::find_if(sharing.aliases, [&](const SourceNode* candidate) {
      return overlaps(*candidate) || overlaps(*sharing.anchored.at(candidate->anchor));
    });
    if (alias == sharing.aliases.end()) return place;
    splice((*alias)->begin, (*alias)->end, sharing.written_out(**alias, text_));
  }
}

void SceneEditor::set(const Path& path, const std::string& value) {
  parse_yaml(value, name_);
  const SourceNode wanted = map_source(value);
  const Place place = find_alone(path);
  if (place.node == nullptr) {
    if (place.parent->kind != NodeKind::kMap) throw InputError(name_ + ": the list has no such item");
    return add_key(*place.parent, path.back() + ": " + value);
  }
  const SourceNode& old = *place.node;
  if (old.kind == NodeKind::kScalar && wanted.kind == NodeKind::kScalar && old.value == wanted.value) return;
  if (old.kind != NodeKind::kList || wanted.kind != NodeKind::kList || old.items.size() != wanted.items.size())
    return replace_value(place, value);
  // Item by item, which keeps the list's layout.
  Path inner = path;
  inner.emplace_back();
  for (size_t i = 0; i < wanted.items.size(); ++i) {
    inner.back() = std::to_string(i);
    set(inner, value.substr(wanted.items[i].begin, wanted.items[i].end - wanted.items[i].begin));
  }
}

void SceneEditor::set_unless_map(const Path& path, const std::string& value) {
  const SourceNode* node = find_alone(path).node;
  if (node == nullptr || node->kind != NodeKind::kMap) set(path, value);
}

void SceneEditor::replace_value(const Place& place, const std::string& value) {
  const SourceNode& old = *place.node;
  if (old.begin == old.end) return splice(old.begin, old.end, " " + value);
  if (old.flow || old.items.empty() || place.parent->kind != NodeKind::kMap) return splice(old.begin, old.end, value);
  // A block that stood below its key; a list there need not even be indented.
  const size_t key_end = place.parent->items[place.index - 1].end;
  if (text_.find('#', key_end) < old.begin) return splice(old.begin, old.end, "  " + value);
  splice(key_end, old.end, ": " + value);
}

void SceneEditor::add_key(const SourceNode& map, const std::string& entry) {
  const std::vector<SourceNode>& items = map.items;
  if (items.empty()) return splice(map.content + 1, map.content + 1, entry);
  if (map.flow) return splice(items.back().end, items.back().end, ", " + entry);
  size_t at = line_end(text_, map.end) + 1;
  // Settings read best above the keyframes.
  if (const size_t key = items.size() - 2; squeezed(items[key].value) == "keyframes")
    at = key == 0 ? line_begin(text_, map.content) : line_end(text_, items[key - 1].end) + 1;
  splice(at, at, indent_to(text_, items[0].begin) + entry + '\n');
}

void SceneEditor::replace(const Path& path, const std::string& key, const std::string& value) {
  const Place place = find_alone(path);
  if (place.node == nullptr || place.parent->kind != NodeKind::kMap) return;
  splice(place.parent->items[place.index - 1].begin, place.parent->items[place.index - 1].end, key);
  Path renamed = path;
  renamed.back() = key;
  set(renamed, value);
}

void SceneEditor::replace_scalars(const std::vector<Replacement>& replacements) {
  for (const Replacement& replacement : replacements)
    if (const Place place = find(replacement.path); place.node != nullptr) find_alone(replacement.path);
  std::map<size_t, std::pair<size_t, std::string_view>, std::greater<>> from_last;
  for (const auto& [path, key, value] : replacements) {
    const Place place = find(path);
    if (place.node == nullptr || place.parent->kind != NodeKind::kMap) continue;
    const SourceNode& old_key = place.parent->items[place.index - 1];
    from_last[old_key.begin] = {old_key.end, key};
    from_last[place.node->begin] = {place.node->end, value};
  }
  std::string text = text_;
  for (const auto& [begin, change] : from_last) text.replace(begin, change.first - begin, change.second);
  splice(0, text_.size(), text);
}

void SceneEditor::erase(const Path& path) {
  const Place place = find_alone(path);
  if (place.node == nullptr) return;
  const SourceNode& parent = *place.parent;
  const bool in_map = parent.kind == NodeKind::kMap;
  const size_t first = place.index - (in_map ? 1 : 0);
  if (parent.flow) return erase_in_flow(parent, first, place.index);
  const size_t begin = in_map ? parent.items[first].begin : dash_of(text_, parent, first), end = place.node->end;
  if (parent.items.size() == (in_map ? 2 : 1)) return splice(begin, end, in_map ? "{}" : "  []");
  if (begins_line(text_, begin)) return splice(line_begin(text_, begin), line_end(text_, end) + 1, "");
  // The first key of a list's item: what follows moves up to the dash.
  splice(begin, text_.find_first_not_of(" \n", line_end(text_, end)), "");
}

void SceneEditor::erase_in_flow(const SourceNode& parent, size_t first, size_t last) {
  size_t begin = parent.items[first].begin, end = parent.items[last].end;
  if (const size_t comma = past_comments(text_, end); text_[comma] == ',')
    end = text_.find_first_not_of(' ', comma + 1);
  else if (first > 0 && text_.find('#', parent.items[first - 1].end) > begin)
    begin = parent.items[first - 1].end;
  if (begins_line(text_, begin) && text_[end] == '\n') begin = line_begin(text_, begin), ++end;
  splice(begin, end, "");
}

void SceneEditor::insert(const Path& path, const Fields& fields) {
  const Place place = find(path);
  const SourceNode& list = *place.parent;
  if (list.kind != NodeKind::kList || list.items.empty() || place.index > list.items.size())
    throw InputError(name_ + ": there is no such place in a list");
  const SourceNode& neighbour = list.items[place.index == 0 ? 0 : place.index - 1];
  const bool braces = list.flow || neighbour.flow || neighbour.items.empty();
  const std::string dash = indent_to(text_, list.content) + "- ";
  const std::string between = braces ? ", " : '\n' + std::string(dash.size(), ' ');
  std::string item;
  for (const auto& [key, value] : fields) item += fmt::format("{}{}: {}", item.empty() ? "" : between, key, value);
  if (braces) item = '{' + item + '}';
  if (list.flow) return insert_in_flow(list, place.index, item);
  insert_lines(list, place.index, dash + item + '\n');
}

void SceneEditor::insert_in_flow(const SourceNode& list, size_t index, const std::string& item) {
  const SourceNode& neighbour = list.items[std::min(index, list.items.size() - 1)];
  const std::string gap = begins_line(text_, neighbour.begin) ? '\n' + indent_to(text_, neighbour.begin) : " ";
  if (index < list.items.size()) return splice(neighbour.begin, neighbour.begin, item + ',' + gap);
  // A comment at the end of the last item's line stays on that line.
  const size_t end = neighbour.end, stop = line_end(text_, end);
  if (list.end <= stop || gap == " ") return splice(end, end, ',' + gap + item);
  const bool has_comma = text_[past_comments(text_, end)] == ',';
  splice(end, stop, (has_comma ? "" : ",") + text_.substr(end, stop - end) + gap + item + (has_comma ? "," : ""));
}

void SceneEditor::insert_lines(const SourceNode& list, size_t index, const std::string& lines) {
  const size_t at =
      index < list.items.size() ? heading_begin(text_, dash_of(text_, list, index)) : line_end(text_, list.end) + 1;
  splice(at, at, lines);
}

void SceneEditor::move(const Path& path, size_t index) {
  const Place place = find_alone(path);
  if (place.node == nullptr || place.parent->kind != NodeKind::kList || index >= place.parent->items.size())
    throw InputError(name_ + ": there is no such item to move, or no such place for it");
  if (index == place.index) return;
  if (place.parent->flow) {
    const std::string item = text_.substr(place.node->begin, place.node->end - place.node->begin);
    erase(path);
    return insert_in_flow(*find(path).parent, index, item);
  }
  const size_t begin = heading_begin(text_, dash_of(text_, *place.parent, place.index));
  const std::string lines = text_.substr(begin, line_end(text_, place.node->end) + 1 - begin);
  splice(begin, begin + lines.size(), "");
  insert_lines(*find(path).parent, index, lines);
}

}  // namespace plunge
