#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace plunge {

// Where a YAML value stands in its text, in bytes. It includes any anchor or tag, and no space or comment after it.
struct SourceNode {
  enum class Kind { kNothing, kScalar, kAlias, kList, kMap };

  Kind kind = Kind::kNothing;
  size_t begin = 0, end = 0;
  size_t content = 0;  // Past the anchor and the tag.
  bool flow = false;   // In brackets or braces.
  size_t anchor = 0;   // The anchor that it has, or that an alias refers to; 0 for none.
  std::string value{};
  std::vector<SourceNode> items{};  // A map's keys and values take turns.
};

// The text must be one that parse_yaml() accepts.
SourceNode map_source(const std::string& text);

// The first position from `at` on that is neither white space nor in a comment.
size_t past_comments(std::string_view text, size_t at);
// The line that holds a position: its first byte, and its '\n' or the end of the text.
size_t line_begin(std::string_view text, size_t at);
size_t line_end(std::string_view text, size_t at);

}  // namespace plunge
