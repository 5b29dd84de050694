#include "scene/syntax/text_tree.h"

#include <fmt/format.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include <algorithm>
#include <map>
#include <sstream>

#include "core/base/text.h"
#include "scene/syntax/yaml_scan.h"

namespace plunge {
namespace {

constexpr size_t kNodeWeight = 128;  // Aliases may then make about two million nodes.
constexpr size_t kLargestWeight = 4 * kLargestTextFile;

// Built from events, because yaml-cpp's own nodes accept cycles and ignore a second document.
class TreeBuilder : public YAML::EventHandler {
 public:
  TreeBuilder(std::string_view name, std::span<const int> lines) : name_(name), lines_(lines) {}
  std::shared_ptr<const TextTree> root() const { return root_ ? root_ : std::make_shared<TextTree>(); }

  void OnDocumentStart(const YAML::Mark& /*mark*/) override {}
  void OnDocumentEnd() override {}
  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    open(TextTree::Kind::kNothing, mark, anchor);
    close();
  }
  void OnScalar(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                const std::string& value) override {
    open(TextTree::Kind::kText, mark, anchor).text = value;
    close();
  }
  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    if (!anchored_.contains(anchor)) fail_at(name_, mark.line + 1, "this alias refers to a value that contains it");
    add(anchored_[anchor]);
  }
  void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value /*style*/) override {
    open(TextTree::Kind::kList, mark, anchor);
  }
  void OnSequenceEnd() override { close(); }
  void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value /*style*/) override {
    open(TextTree::Kind::kMap, mark, anchor);
  }
  void OnMapEnd() override { close(); }

 private:
  TextTree& open(TextTree::Kind kind, const YAML::Mark& mark, YAML::anchor_t anchor) {
    if (open_.size() >= kDeepestNesting)
      fail_at(name_, mark.line + 1,
              fmt::format("lists and maps are nested too deeply here; the limit is {} levels", kDeepestNesting));
    if (root_ && kind != TextTree::Kind::kNothing)
      fail_at(name_, mark.line + 1, "a second document starts here; check the indentation, or remove the '---' above");
    const int index = std::max(mark.line, 0), line = index < std::ssize(lines_) ? lines_[index] : index + 1;
    return open_.emplace_back(TextTree{.kind = kind, .line = line}, anchor).first;
  }
  void close() {
    auto [node, anchor] = std::move(open_.back());
    open_.pop_back();
    node.weight += kNodeWeight + node.text.size();
    const auto shared = std::make_shared<const TextTree>(std::move(node));
    if (anchor != YAML::NullAnchor) anchored_[anchor] = shared;
    add(shared);
  }
  void add(const std::shared_ptr<const TextTree>& node) {
    if (open_.empty()) {
      if (!root_) root_ = node;
      return;
    }
    TextTree& parent = open_.back().first;
    parent.items.push_back(node);
    parent.weight += node->weight;
    if (parent.weight > kLargestWeight)
      fail_at(name_, parent.line,
              fmt::format("the scene is too large, counting its aliases; the limit is {} MiB", kLargestWeight >> 20));
  }

  std::string_view name_;
  std::span<const int> lines_;
  std::vector<std::pair<TextTree, YAML::anchor_t>> open_;
  std::map<YAML::anchor_t, std::shared_ptr<const TextTree>> anchored_;
  std::shared_ptr<const TextTree> root_;
};

// yaml-cpp reads a line that is indented with a tab as something else, or blames another line.
void refuse_tabs(const std::string& text, const std::string& name) {
  for (const Line& line : numbered_lines(text))
    if (line.text[line.text.find_first_not_of(' ')] == '\t' && !trimmed(line.text).starts_with('#'))
      fail_at(name, line.number, "this line is indented with a tab; YAML needs spaces");
}

std::string_view hint_for(const std::string& problem) {
  if (problem.find("flow") != std::string::npos)
    return "a comma is missing here or on the line above, or a bracket is not closed";
  if (problem.find("unicode") != std::string::npos)
    return "an escape gives only half of a letter; type the letter itself";
  if (problem.find("escape") != std::string::npos || problem.find("hex") != std::string::npos)
    return "put text that has a backslash in single quotes";
  return "check the indentation and the quotes here and on the line above";
}

}  // namespace

std::shared_ptr<const TextTree> parse_yaml(const std::string& text, const std::string& name,
                                           std::span<const int> lines) {
  refuse_too_many_values(text, name);
  if (!trimmed(text).starts_with('{')) refuse_tabs(text, name);  // JSON may have tabs.
  const YamlScan scan = scan_yaml(text);
  const auto blame_slip_up_to = [&](int64_t line) {
    if (scan.slip && scan.slip->line <= line)
      fail_at(name, scan.slip->line, "this is not valid YAML: " + scan.slip->problem);
  };
  if (scan.is_broken) blame_slip_up_to(INT64_MAX);
  std::istringstream stream(scan.text);
  TreeBuilder builder(name, lines);
  try {
    YAML::Parser parser(stream);
    // Never in a loop: some broken text yields empty documents for ever.
    if (parser.HandleNextDocument(builder) && parser.HandleNextDocument(builder) && parser.HandleNextDocument(builder))
      fail_at(name, builder.root()->line, "this is not valid YAML: there is a stray comma or '---'");
  } catch (const YAML::Exception& error) {
    const int64_t last_line = std::ranges::count(text, '\n') + (text.ends_with('\n') ? 0 : 1);
    const int64_t line = std::clamp<int64_t>(error.mark.line + 1, 1, last_line);
    blame_slip_up_to(line);
    fail_at(name, line, fmt::format("this is not valid YAML ({}): {}", excerpt(error.msg), hint_for(error.msg)));
  }
  return builder.root();
}

}  // namespace plunge
