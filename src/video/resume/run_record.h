#pragma once

#include <optional>
#include <string>

#include "video/film/request.h"

namespace plunge {

// What the runs of one share have been asked for and have spent. Pixels depend only on `settings` and `arithmetic`.
struct RunRecord {
  Digest scene{}, output{};  // Of their file names, without folders: machines may mount those anywhere.
  Digest folder{};           // Of the path from the work folder to the output's.
  Variant variant{};
  Size picture{};  // Whether the scene or the variant gives it.
  std::optional<Shard> shard{};
  std::string settings{};  // Where the render began with other defaults than today's. See upgrade.h.
  Arithmetic arithmetic = Arithmetic::kProcessor;
  double seconds = 0;
  int64_t frames_rendered = 0;
  int64_t saved_at = 0;  // Milliseconds since 1970.

  static Digest folder_of(const std::filesystem::path& output, const Resources& resources);
  static RunRecord of(const RenderRequest& request);
  // Shared by all runs toward one film, under any name, and through any edits of its scene that keep its size.
  Digest purpose() const;
  // Of the purpose, the output, its folder and the share.
  Digest id() const;

  std::string to_text() const;
  static std::optional<RunRecord> from_text(const std::string& text);
};

}  // namespace plunge
