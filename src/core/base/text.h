#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace plunge {

// The most that a scene, a location or a palette file may hold.
inline constexpr size_t kLargestTextFile = size_t{64} << 20;

// Text as any editor saves it (UTF-8, UTF-16, UTF-32 or Windows-1252, with any line ends) as UTF-8 with "\n" and no
// byte-order mark. Throws InputError, starting with `name`, if the bytes are not text.
std::string decode_text(std::string_view bytes, const std::string& name);

// Undoes what pasting from a web page or a chat adds: Markdown's fences, and no-break spaces in indentation or beside
// punctuation. Every line keeps its number.
std::string without_paste_marks(std::string_view text);

std::string_view trimmed(std::string_view text);
// Changes ASCII letters only.
std::string lower_case(std::string_view text);
std::string replaced(std::string_view text, std::string_view from, std::string_view to);
// Keeps empty pieces.
std::vector<std::string_view> split(std::string_view text, char separator);
// The pieces between runs of any of `separators`.
std::vector<std::string_view> words(std::string_view text, std::string_view separators = " \t\n");
std::string joined(const std::vector<std::string_view>& pieces, std::string_view separator);

struct Line {
  int number;  // From 1.
  std::string_view text;
};
// Leaves out blank lines.
std::vector<Line> numbered_lines(std::string_view text);

// A user's text made fit for a message or a comment: one line, with no control characters, and cut short if long.
std::string excerpt(std::string_view text, size_t longest = 60);
// "did you mean 'radius'?" if a choice is near `word`, else "choose from a, b, c".
std::string did_you_mean(std::string_view word, const std::vector<std::string_view>& choices);

}  // namespace plunge
