#pragma once

#include <optional>
#include <string>
#include <vector>

#include "scene/expression/parser.h"
#include "scene/model/choices.h"
#include "scene/model/keys.h"
#include "scene/model/scene.h"
#include "scene/syntax/text_tree.h"

namespace plunge {

class Section;

// A value in a scene, with its key. Each reader checks it against the key, and throws InputError with its place.
// It refers to the YAML tree and the file's name, which must outlive it.
class Field {
 public:
  Field(const TextTree& node, const Key& key, std::string path, std::string_view file, int line)
      : node_(&node), key_(&key), path_(std::move(path)), file_(file), line_(line) {}

  int line() const { return line_; }
  // Begins a message about a mistake that only a later stage can see.
  std::string place() const;
  const Key& key() const { return *key_; }
  bool is_empty() const { return node_->kind == TextTree::Kind::kNothing; }
  bool is_text() const { return node_->kind == TextTree::Kind::kText; }
  bool is_map() const { return node_->kind == TextTree::Kind::kMap; }
  bool is_list() const { return node_->kind == TextTree::Kind::kList; }
  bool is_auto() const;

  bool flag() const;
  int64_t whole() const;
  double number() const;
  Decimal decimal() const;  // With no check of its range.
  FloatExp scale() const;
  Point point() const;
  double time() const;
  Size size() const;
  FrameRate frame_rate() const;
  size_t choice() const;  // An index into the key's choices.
  std::string_view choice_name() const { return key_->choices[choice()]; }
  // The row of that name in a table, or null if the key offers the name from another table.
  template <class Row, size_t N>
  const Row* row_in(const std::array<Row, N>& table) const {
    const auto row = std::ranges::find(table, choice_name(), &Row::name);
    return row == table.end() ? nullptr : &*row;
  }
  // For a key whose choices are the names in this table.
  template <class Value, size_t N>
  Value choice(const std::array<Choice<Value>, N>& table) const {
    const Choice<Value>* row = row_in(table);
    assert(row != nullptr);
    return row->value;
  }
  const std::string& text() const;
  Srgb colour() const;
  Expression formula(std::span<const ExpressionName> names) const;
  std::vector<Field> items() const;
  // Of a map whose names the scene chooses, in their order.
  std::vector<std::pair<std::string, Field>> entries() const;
  Section section() const;
  // This value, read as that of its section's first key: `fractal: tricorn` is short for `fractal: {type: tricorn}`.
  Field as_first_key() const { return {*node_, key_->keys.front(), path_, file_, line_}; }

  // Throws "FILE:LINE: KEY PROBLEM".
  [[noreturn]] void fail(std::string_view problem) const;
  // Throws "FILE:LINE: KEY is 'VALUE', but must be WANTED".
  [[noreturn]] void must_be(std::string_view wanted) const;

 private:
  template <class Parser>
  auto parsed(Parser parser, std::string_view wanted) const;
  void refuse_cut_formula() const;
  const Key& key_named(const TextTree& name, const TextTree& value) const;

  const TextTree* node_;
  const Key* key_;
  std::string path_;
  std::string_view file_;
  int line_;
};

// The fields of a map, whose keys are all known and differ, and include the required ones.
class Section {
 public:
  Section(const Key& key, std::vector<Field> fields) : key_(&key), fields_(std::move(fields)) {}

  const std::vector<Field>& fields() const { return fields_; }
  std::optional<Field> find(std::string_view name) const;
  Field required(std::string_view name) const;
  // Sets `target` if the key is there.
  template <class Target, class Value>
  void read(std::string_view name, Target& target, Value (Field::*reader)() const) const {
    if (const std::optional<Field> field = find(name)) target = ((*field).*reader)();
  }

 private:
  const Key* key_;
  std::vector<Field> fields_;
};

}  // namespace plunge
