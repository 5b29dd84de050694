#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "scene/edit/source_map.h"

namespace plunge {

// Changes a scene's YAML in place, so that its comments, its order and the spelling of all other values stay.
// A value that is shared through an alias is first written out where it is used, so an edit changes one place alone.
// Values are given as YAML on one line. Throws InputError if the text is not YAML or a path leads nowhere.
class SceneEditor {
 public:
  // Keys, in any spelling that a scene accepts, and indices from 0: {"keyframes", "2", "radius"}.
  using Path = std::vector<std::string>;
  using Fields = std::vector<std::pair<std::string, std::string>>;
  struct Replacement {
    Path path;
    std::string key, value;
  };

  SceneEditor(std::string_view text, std::string name);
  const std::string& text() const { return text_; }

  // Adds the last key if it is missing.
  void set(const Path& path, const std::string& value);
  // The same, but it leaves a map alone: for a section that may be missing or in its short form.
  void set_unless_map(const Path& path, const std::string& value);
  // These two do nothing if the last key is missing.
  void replace(const Path& path, const std::string& key, const std::string& value);
  void erase(const Path& path);
  // As replace() for each, where old and new values are scalars. It parses the text once, however many there are.
  void replace_scalars(const std::vector<Replacement>& replacements);
  // Adds a map to a list that is not empty, in the style of its neighbour. The path ends with its index to be.
  void insert(const Path& path, const Fields& fields);
  // Gives a list's item another index. In a block list, its comments go with it.
  void move(const Path& path, size_t index);

 private:
  struct Place {
    const SourceNode* parent = nullptr;
    const SourceNode* node = nullptr;  // Null if the last step is missing.
    size_t index = 0;                  // Among the parent's items.
  };

  Place find(const Path& path) const;
  // As find(), once no alias shares what lies there.
  Place find_alone(const Path& path);
  void replace_value(const Place& place, const std::string& value);
  void add_key(const SourceNode& map, const std::string& entry);
  void erase_in_flow(const SourceNode& parent, size_t first, size_t last);
  void insert_in_flow(const SourceNode& list, size_t index, const std::string& item);
  void insert_lines(const SourceNode& list, size_t index, const std::string& lines);
  // Leaves every Place and SourceNode stale.
  void splice(size_t begin, size_t end, std::string_view with);

  std::string name_, text_;
  SourceNode root_;
};

}  // namespace plunge
