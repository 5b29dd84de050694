#pragma once

#include <chrono>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace plunge {

// The process that is writing something in a folder that several hosts may share. A lock cannot tell whether it lives:
// BeeGFS and some Lustre mounts keep locks within one host, and on SMB a lock would bar its holder's other descriptors.
class FileWriter {
 public:
  // Nothing shows whether a process on another host has ended, and a batch system may suspend one for days.
  static constexpr std::chrono::hours kLongestSilence{7 * 24};

  // One of which nothing is known, and that may be anywhere.
  FileWriter() = default;
  static FileWriter this_process();
  // Nothing unless the text is of the form that text() gives.
  static std::optional<FileWriter> from_text(std::string_view text);
  // Fit for a file's name.
  std::string text() const;

  // On another host, in another container, or from before a reboot.
  bool is_elsewhere() const;
  // Whether it is safe to take over or remove `file`, which it was writing.
  bool has_abandoned(const std::filesystem::path& file) const;

  bool operator==(const FileWriter&) const = default;

 private:
  uint64_t place_ = 0;
  int process_ = 0;
};

// The time since a file last changed; nothing if it is absent.
std::optional<std::chrono::duration<double>> age_of(const std::filesystem::path& file);

}  // namespace plunge
