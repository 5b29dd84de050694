#pragma once

#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "core/numeric/decimal.h"
#include "scene/syntax/text_tree.h"

namespace plunge {

// A value in another program's file, which may be absent. Unlike in a scene, unknown keys are no mistake. Each reader
// takes the value to give if it is absent, and throws InputError, as "FILE:LINE: KEY ...", if it is malformed.
// It refers to the tree and the file's name, which must outlive it.
class Record {
 public:
  Record(const TextTree& tree, std::string_view file)
      : tree_(&tree), file_(file), line_(tree.line), read_(std::make_shared<Values>()) {}

  explicit operator bool() const { return tree_ != nullptr; }
  bool is_list() const { return tree_ != nullptr && tree_->kind == TextTree::Kind::kList; }
  std::string_view file() const { return file_; }
  // In any letter case. A key whose value is empty is absent; one that is given twice must agree with itself.
  Record operator[](std::string_view key) const;
  // This value, or `other` if it is absent.
  Record otherwise(const Record& other) const { return *this ? *this : other; }
  std::vector<std::string_view> keys() const;
  std::vector<Record> items() const;
  // The full names of the keys within this value that nothing has looked up, or whose values are empty.
  std::vector<std::string> unread_keys() const;

  std::string text(std::string_view absent = "") const;
  // For the view itself, where a key with no value is an error: a default would show another place.
  Decimal decimal(std::string_view absent) const;
  double number(double absent, double least = -1e9, double most = 1e9) const;
  int64_t whole(int64_t absent, int64_t least, int64_t most) const;
  bool flag() const;  // Also 1 or 0. False if absent.

  [[noreturn]] void fail(std::string_view problem) const;
  [[noreturn]] void must_be(std::string_view wanted) const;

 private:
  using Values = std::set<const TextTree*>;

  Record(const Record& parent, const TextTree* tree, std::string path)
      : tree_(tree),
        file_(parent.file_),
        path_(std::move(path)),
        line_(tree != nullptr ? tree->line : parent.line_),
        read_(parent.read_) {}
  std::string path_of(std::string_view key) const;

  const TextTree* tree_;
  std::string_view file_;
  std::string path_;
  int line_;
  bool blank_ = false;            // The key is there, with no value.
  std::shared_ptr<Values> read_;  // All that has been looked up in the file.
};

}  // namespace plunge
