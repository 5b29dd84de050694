#include "video/resume/run_record.h"

#include <fmt/format.h>

#include <iomanip>
#include <sstream>

#include "core/base/text.h"

namespace plunge {

Digest RunRecord::folder_of(const std::filesystem::path& output, const Resources& resources) {
  std::error_code error;
  const auto whole = [&](const std::filesystem::path& path) { return absolute(path, error); };
  return Digest::of(relative(whole(output).parent_path(), whole(work_folder_for(output, resources)), error).native());
}

RunRecord RunRecord::of(const RenderRequest& request) {
  return {.scene = Digest::of(std::filesystem::path(request.scene.name).filename().native()),
          .output = Digest::of(output_of(request).filename().native()),
          .folder = folder_of(output_of(request), request.resources),
          .variant = request.variant,
          .picture = varied(request.scene, request.variant).video.size,
          .shard = request.shard,
          .settings = request.kept_settings,
          .arithmetic = request.device.arithmetic};
}

Digest RunRecord::purpose() const {
  const Range frames = variant.frames.value_or(Range());
  return digest_of(scene, frames.first, frames.end, variant.draft, variant.reuse, picture.width, picture.height);
}

Digest RunRecord::id() const {
  const Shard share = shard.value_or(Shard{0, 0});
  return digest_of(purpose(), output, folder, share.index, share.count);
}

// A pair of zeros stands for an option that was not given.
std::string RunRecord::to_text() const {
  const Size size = variant.size.value_or(Size());
  const Range frames = variant.frames.value_or(Range());
  const Shard share = shard.value_or(Shard{0, 0});
  std::ostringstream overrides;
  for (const std::string& each : variant.overrides) overrides << "set " << std::quoted(each) << '\n';
  return fmt::format(
      "scene {} {}\noutput {} {}\nsize {} {}\nframes {} {}\ndraft {:d}\nreuse {:d}\nshard {} {}\n"
      "seconds {:.6f}\nframes_rendered {}\nsaved_at {}\npicture {} {}\nfolder {} {}\nedition 2\n"
      "arithmetic {}\nsettings {}\n{}",
      scene.high, scene.low, output.high, output.low, size.width, size.height, frames.first, frames.end, variant.draft,
      variant.reuse, share.index, share.count, seconds, frames_rendered, saved_at, picture.width, picture.height,
      folder.high, folder.low, static_cast<int>(arithmetic), settings, overrides.str());
}

std::optional<RunRecord> RunRecord::from_text(const std::string& text) {
  RunRecord record;
  Size size;
  Range frames;
  Shard share;
  std::istringstream in(text);
  std::string label;
  in >> label >> record.scene.high >> record.scene.low >> label >> record.output.high >> record.output.low;
  in >> label >> size.width >> size.height >> label >> frames.first >> frames.end;
  in >> label >> record.variant.draft >> label >> record.variant.reuse >> label >> share.index >> share.count;
  in >> label >> record.seconds >> label >> record.frames_rendered >> label >> record.saved_at;
  in >> label >> record.picture.width >> record.picture.height >> label >> record.folder.high >> record.folder.low;
  if (!in) return std::nullopt;
  for (std::string rest; in >> label;) {
    if (label == "set") in >> std::quoted(record.variant.overrides.emplace_back());
    std::getline(in, rest);
    const std::string_view value = trimmed(rest);
    if (label == "settings") record.settings = value;
    if (label == "arithmetic" && value != "0")
      record.arithmetic = value == "1" ? Arithmetic::kDoubles : Arithmetic::kFloats;
  }
  if (size.width > 0) record.variant.size = size;
  if (frames.end > 0) record.variant.frames = frames;
  if (share.count > 0) record.shard = share;
  return record;
}

}  // namespace plunge
