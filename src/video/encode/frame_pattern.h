#pragma once

#include <cstdint>
#include <filesystem>
#include <string>

namespace plunge {

// Names of numbered frames, such as frames/%05d.png. The file's name holds one %d or %0Nd; %% is a percent sign
// there, and the folder's name is taken as it stands.
class FramePattern {
 public:
  // Throws an InputError if the name has no such number, or several.
  explicit FramePattern(const std::filesystem::path& pattern);

  std::filesystem::path path_of(int64_t frame) const;
  // "." if the pattern names none.
  const std::filesystem::path& folder() const { return folder_; }

 private:
  std::filesystem::path folder_;
  std::string before_, after_;
  int digits_ = 0;
};

}  // namespace plunge
