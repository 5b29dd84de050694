#include "core/base/writer.h"

#include <fmt/format.h>
#include <unistd.h>

#include <charconv>

#include "core/base/digest.h"
#include "core/base/platform.h"

namespace plunge {

FileWriter FileWriter::this_process() {
  static const uint64_t place = Digest::of(platform::process_namespace()).low;
  FileWriter writer;
  writer.place_ = place;
  writer.process_ = getpid();
  return writer;
}

std::optional<FileWriter> FileWriter::from_text(std::string_view text) {
  const size_t dash = text.find('-');
  if (dash == std::string_view::npos) return std::nullopt;
  FileWriter writer;
  const std::string_view place = text.substr(0, dash);
  std::from_chars(place.data(), place.data() + place.size(), writer.place_, 16);
  std::from_chars(text.data() + dash + 1, text.data() + text.size(), writer.process_);
  return writer.process_ > 0 && writer.text() == text ? std::optional(writer) : std::nullopt;
}

std::string FileWriter::text() const { return fmt::format("{:016x}-{}", place_, process_); }

bool FileWriter::is_elsewhere() const { return place_ != this_process().place_; }

bool FileWriter::has_abandoned(const std::filesystem::path& file) const {
  return is_elsewhere() ? age_of(file) > kLongestSilence : !platform::is_running(process_);
}

std::optional<std::chrono::duration<double>> age_of(const std::filesystem::path& file) {
  std::error_code error;
  const std::filesystem::file_time_type changed = std::filesystem::last_write_time(file, error);
  if (error) return std::nullopt;
  return std::filesystem::file_time_type::clock::now() - changed;
}

}  // namespace plunge
