#pragma once

#include <filesystem>
#include <mutex>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "scene/model/scene.h"

namespace plunge::explorer {

// A save that would replace a version of the file that the page has not seen.
class Conflict : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// The scene's file, and the folder outside which nothing is touched. Safe across threads.
class Document {
 public:
  struct Version {
    std::string text;
    std::string stamp;  // Of the file's bytes; empty if there is no file.
  };

  // A scene, a name for a new one, or a file to import. If it is empty, a new scene in the current folder.
  // The changes of --set are in the text that is read, until the file changes.
  Document(const std::filesystem::path& given, const std::vector<std::string>& overrides);

  std::string name() const { return file_.filename(); }
  // What is on disk, or else the text that the scene starts with.
  Version read() const;
  std::string stamp() const;
  // Keeps the file's line ends and UTF-8 mark, and returns its new stamp. Throws Conflict unless it had `stamp`.
  std::string save(const std::string& text, const std::string& stamp);

  // Reads files in the folder alone.
  Scene parse(const std::string& text) const;
  // A name in the folder. Throws InputError if it is a link, or a folder that holds one.
  std::filesystem::path beside(const std::filesystem::path& name) const;
  // The scene's stem and `ending`, with a number between them if that name is taken.
  std::filesystem::path unused_name(const std::string& ending) const;

 private:
  std::optional<std::string> bytes() const;

  std::filesystem::path file_;
  std::string first_text_, first_stamp_;
  std::mutex saving_;
};

}  // namespace plunge::explorer
