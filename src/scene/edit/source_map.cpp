#include "scene/edit/source_map.h"

#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/mark.h>
#include <yaml-cpp/parser.h>

#include <algorithm>
#include <sstream>

#include "scene/syntax/yaml_scan.h"

namespace plunge {
namespace {

constexpr std::string_view kYamlSpace = " \t\n";

size_t token_end(std::string_view text, size_t at) {
  return std::min(text.find_first_of(" \t\n,[]{}", at), text.size());
}

// Folding changes only white space, so an unquoted scalar ends where its other characters have all been seen.
size_t scalar_end(std::string_view text, size_t at, std::string_view value) {
  if (at >= text.size()) return text.size();
  if (text[at] == '"' || text[at] == '\'') return closing_quote(text, at) + 1;
  if (text[at] == '|' || text[at] == '>') at = line_end(text, at);
  for (const char character : value)
    if (kYamlSpace.find(character) == std::string_view::npos)
      at = std::min(text.find_first_not_of(kYamlSpace, at), text.size() - 1) + 1;
  return at;
}

// yaml-cpp tells only where values begin; their ends are found here.
class SourceMapper : public YAML::EventHandler {
 public:
  explicit SourceMapper(std::string_view text) : text_(text), open_(1) {}
  SourceNode root() { return open_[0].items.empty() ? SourceNode() : std::move(open_[0].items[0]); }

  void OnDocumentStart(const YAML::Mark& /*mark*/) override {}
  void OnDocumentEnd() override {}
  // The mark of a missing value is that of whatever follows, so its place is found from what came before.
  void OnNull(const YAML::Mark& /*mark*/, YAML::anchor_t anchor) override {
    const SourceNode& parent = open_.back();
    size_t at = parent.items.empty() ? parent.content + (parent.flow ? 1 : 0) : parent.items.back().end;
    if (const size_t sign = past_comments(text_, at); is_one_of(sign, ":-")) at = sign + 1;
    const size_t word = std::min(text_.find_first_not_of(' ', at), text_.size()), end = token_end(text_, word);
    at = end > word && text_[word] != '#' ? word : at;
    open_.back().items.push_back({.begin = at, .end = at == word ? end : at, .content = at, .anchor = anchor});
  }
  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    SourceNode node = start(SourceNode::Kind::kAlias, mark, anchor);
    node.end = token_end(text_, node.begin);
    open_.back().items.push_back(std::move(node));
  }
  void OnScalar(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                const std::string& value) override {
    SourceNode node = start(SourceNode::Kind::kScalar, mark, anchor);
    node.value = value;
    node.end = scalar_end(text_, node.content, value);
    open_.back().items.push_back(std::move(node));
  }
  void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value /*style*/) override {
    open_.push_back(start(SourceNode::Kind::kList, mark, anchor));
  }
  void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value /*style*/) override {
    open_.push_back(start(SourceNode::Kind::kMap, mark, anchor));
  }
  void OnSequenceEnd() override { close(); }
  void OnMapEnd() override { close(); }

 private:
  bool is_one_of(size_t at, std::string_view characters) const {
    return at < text_.size() && characters.find(text_[at]) != std::string_view::npos;
  }
  SourceNode start(SourceNode::Kind kind, const YAML::Mark& mark, YAML::anchor_t anchor) const {
    const size_t begin = std::min(static_cast<size_t>(mark.pos), text_.size());
    size_t content = begin;
    while (is_one_of(content, "&!")) content = past_comments(text_, token_end(text_, content));
    return {.kind = kind, .begin = begin, .content = content, .flow = is_one_of(content, "[{"), .anchor = anchor};
  }
  void close() {
    SourceNode node = std::move(open_.back());
    open_.pop_back();
    node.end = node.items.empty() ? node.content + 1 : node.items.back().end;
    if (node.flow) {
      while (is_one_of(node.end = past_comments(text_, node.end), ",")) ++node.end;
      ++node.end;
    }
    node.end = std::min(node.end, text_.size());
    open_.back().items.push_back(std::move(node));
  }

  std::string_view text_;
  std::vector<SourceNode> open_;  // The first holds the document.
};

}  // namespace

SourceNode map_source(const std::string& text) {
  std::istringstream stream(scan_yaml(text).text);
  SourceMapper mapper(text);
  YAML::Parser(stream).HandleNextDocument(mapper);
  return mapper.root();
}

size_t past_comments(std::string_view text, size_t at) {
  while ((at = text.find_first_not_of(kYamlSpace, at)) < text.size() && text[at] == '#') at = line_end(text, at);
  return std::min(at, text.size());
}

size_t line_begin(std::string_view text, size_t at) { return text.substr(0, at).rfind('\n') + 1; }

size_t line_end(std::string_view text, size_t at) { return std::min(text.find('\n', at), text.size()); }

}  // namespace plunge
