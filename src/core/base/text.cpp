#include "core/base/text.h"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>

#include "core/base/error.h"

namespace plunge {
namespace {

using namespace std::string_view_literals;

// Nothing if the bytes are not valid in the encoding `from`.
std::optional<std::string> converted(std::string_view bytes, const char* from, const char* to = "UTF-8") {
  iconv_t opened = iconv_open(to, from);
  if (reinterpret_cast<intptr_t>(opened) == -1) throw std::runtime_error(fmt::format("cannot decode {} text", from));
  const std::unique_ptr<void, decltype(&iconv_close)> converter(opened, iconv_close);
  std::string input(bytes), output(4 * bytes.size(), '\0');
  char *in = input.data(), *out = output.data();
  size_t in_left = input.size(), out_left = output.size();
  if (iconv(converter.get(), &in, &in_left, &out, &out_left) == static_cast<size_t>(-1)) return std::nullopt;
  output.resize(output.size() - out_left);
  return output;
}

// By the byte-order mark, or else by the zeros that pad the first character.
const char* wide_encoding(std::string_view bytes) {
  if (bytes.starts_with("\0\0"sv)) return "UTF-32BE";
  if (bytes.size() >= 4 && bytes.substr(2, 2) == "\0\0"sv) return "UTF-32LE";
  if (bytes.starts_with("\xFE\xFF") || bytes.starts_with('\0')) return "UTF-16BE";
  if (bytes.starts_with("\xFF\xFE") || (bytes.size() >= 2 && bytes[1] == '\0')) return "UTF-16LE";
  return nullptr;
}

std::string_view without_marks(std::string_view text) {
  while (text.starts_with("\uFEFF")) text.remove_prefix(3);
  if (text.ends_with('\x1A')) text.remove_suffix(1);  // DOS ends its files so.
  return text;
}

std::optional<std::string> to_utf8(std::string_view bytes) {
  if (const char* encoding = wide_encoding(bytes)) return converted(bytes, encoding);
  bytes = without_marks(bytes);
  if (converted(bytes, "UTF-8", "UTF-32LE")) return std::string(bytes);
  if (auto text = converted(bytes, "WINDOWS-1252")) return text;
  return converted(bytes, "ISO-8859-1");  // It has the five bytes that Windows-1252 lacks.
}

// Edits that turn `a` into `b`; swapping two neighbours counts as one.
size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::vector<size_t>> cost(a.size() + 1, std::vector<size_t>(b.size() + 1));
  for (size_t i = 0; i <= a.size(); ++i) {
    for (size_t j = 0; j <= b.size(); ++j) {
      size_t& here = cost[i][j] = i + j;
      if (i == 0 || j == 0) continue;
      here = std::min({cost[i - 1][j] + 1, cost[i][j - 1] + 1, cost[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) here = std::min(here, cost[i - 2][j - 2] + 1);
    }
  }
  return cost.back().back();
}

}  // namespace

std::string decode_text(std::string_view bytes, const std::string& name) {
  if (bytes.size() > kLargestTextFile)
    throw InputError(fmt::format("{}:1: the text is over the limit of {} MiB", name, kLargestTextFile >> 20));
  const std::optional<std::string> text = to_utf8(bytes);
  if (!text || text->find('\0') != std::string::npos)
    throw InputError(fmt::format("{}:1: this is not a text file, or it is damaged", name));
  // Text that was converted for Windows twice has two carriage returns.
  return replaced(replaced(replaced(without_marks(*text), "\r\r\n", "\n"), "\r\n", "\n"), "\r", "\n");
}

std::string without_paste_marks(std::string_view text) {
  constexpr std::string_view kNoBreakSpace = "\u00A0", kBoundaries = "\n :=,-[]{}#";
  const auto is_boundary = [&](char letter) { return kBoundaries.find(letter) != std::string_view::npos; };
  std::string plain;
  while (!text.empty()) {
    const char previous = plain.empty() ? '\n' : plain.back();
    size_t used = 1;
    if (previous == '\n' && text.starts_with("```")) {
      used = std::min(text.find('\n'), text.size());
    } else if (text.starts_with(kNoBreakSpace) && (is_boundary(previous) || text.size() == 2 || is_boundary(text[2]))) {
      used = kNoBreakSpace.size();
      plain += ' ';
    } else {
      plain += text.front();
    }
    text.remove_prefix(used);
  }
  return plain;
}

std::string_view trimmed(std::string_view text) {
  const size_t first = text.find_first_not_of(" \t\r\n");
  return first == std::string_view::npos ? "" : text.substr(first, text.find_last_not_of(" \t\r\n") + 1 - first);
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower)
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  return lower;
}

std::string replaced(std::string_view text, std::string_view from, std::string_view to) {
  std::string result;
  for (size_t at = text.find(from); at != std::string_view::npos; at = text.find(from)) {
    result.append(text.substr(0, at)).append(to);
    text.remove_prefix(at + from.size());
  }
  return result.append(text);
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> pieces;
  for (size_t at = text.find(separator); at != std::string_view::npos; at = text.find(separator)) {
    pieces.push_back(text.substr(0, at));
    text.remove_prefix(at + 1);
  }
  pieces.push_back(text);
  return pieces;
}

std::vector<std::string_view> words(std::string_view text, std::string_view separators) {
  std::vector<std::string_view> pieces;
  for (size_t at = text.find_first_not_of(separators); at != std::string_view::npos;) {
    const size_t end = text.find_first_of(separators, at);
    pieces.push_back(text.substr(at, end - at));
    at = text.find_first_not_of(separators, end);
  }
  return pieces;
}

std::string joined(const std::vector<std::string_view>& pieces, std::string_view separator) {
  std::string text;
  for (size_t i = 0; i < pieces.size(); ++i) text.append(i == 0 ? "" : separator).append(pieces[i]);
  return text;
}

std::vector<Line> numbered_lines(std::string_view text) {
  std::vector<Line> lines;
  for (int number = 1; !text.empty(); ++number) {
    const std::string_view line = text.substr(0, text.find('\n'));
    if (!trimmed(line).empty()) lines.push_back({number, line});
    text.remove_prefix(std::min(line.size() + 1, text.size()));
  }
  return lines;
}

std::string excerpt(std::string_view text, size_t longest) {
  size_t length = std::min(text.size(), longest);
  while (length > 0 && length < text.size() && (text[length] & 0xC0) == 0x80) --length;  // Keep characters whole.
  std::string shown(text.substr(0, length));
  std::ranges::replace_if(
      shown, [](unsigned char byte) { return byte < ' ' || byte == 0x7F; }, ' ');
  for (const char* line_break : {"\xC2\x85", "\u2028", "\u2029"}) shown = replaced(shown, line_break, " ");
  return length < text.size() ? shown + "..." : shown;
}

std::string did_you_mean(std::string_view word, const std::vector<std::string_view>& choices) {
  const std::string typed = lower_case(word.substr(0, 64));
  std::string_view nearest;
  size_t least = typed.size() / 3 + 1;
  for (const std::string_view choice : choices) {
    const size_t distance = edit_distance(typed, choice);
    if (distance < least) nearest = choice, least = distance;
  }
  return nearest.empty() ? "choose from " + joined(choices, ", ") : fmt::format("did you mean '{}'?", nearest);
}

}  // namespace plunge
