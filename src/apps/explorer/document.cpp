#include "apps/explorer/document.h"

#include <fmt/format.h>

#include "authoring/import/import.h"
#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "scene/edit/overrides.h"
#include "scene/model/load.h"
#include "video/encode/music.h"

namespace plunge::explorer {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kUtf8Mark = "\xef\xbb\xbf";
constexpr std::string_view kNewScene = R"(version: 1
video: {size: 1920x1080, fps: 60}
palette: ultrafrac
ease: true

keyframes:
  - time: 0
    center: [-0.75, 0]
    radius: 1.5
)";

std::string stamp_of(const std::optional<std::string>& bytes) { return bytes ? Digest::of(*bytes).hex() : ""; }

}  // namespace

Document::Document(const fs::path& given, const std::vector<std::string>& overrides)
    : file_(fs::weakly_canonical(fs::absolute(given.empty() ? "dive.yaml" : given))), first_text_(kNewScene) {
  if (!fs::is_directory(file_.parent_path())) throw InputError(given.string() + ": its folder is not there");
  if (is_importable(given)) first_text_ = open_scene(given).text;
  if (given.empty() || is_importable(given)) file_ = unused_name(".yaml");
  if (!file_.has_extension() && !fs::exists(file_)) file_ += ".yaml";
  const Version first = read();  // What cannot be opened is refused now, on the command line.
  first_stamp_ = first.stamp;
  first_text_ =
      overrides.empty()
          ? first.text
          : parse_scene_with(overrides, first.text, name(), file_.parent_path(), FileAccess::kInsideFolder).text;
}

std::optional<std::string> Document::bytes() const {
  if (!fs::exists(fs::symlink_status(file_))) return std::nullopt;
  if (!fs::is_regular_file(fs::symlink_status(file_))) throw InputError(file_.string() + ": it is not a plain file");
  return read_file(file_, kLargestTextFile);
}

Document::Version Document::read() const {
  const std::optional<std::string> found = bytes();
  return {found && stamp_of(found) != first_stamp_ ? decode_text(*found, name()) : first_text_, stamp_of(found)};
}

std::string Document::stamp() const { return stamp_of(bytes()); }

std::string Document::save(const std::string& text, const std::string& stamp) {
  const std::scoped_lock lock(saving_);
  const std::optional<std::string> old = bytes();
  std::string saved = old && old->find('\r') != std::string::npos ? replaced(text, "\n", "\r\n") : text;
  if (old && old->starts_with(kUtf8Mark)) saved.insert(0, kUtf8Mark);
  if (saved.size() > kLargestTextFile) throw InputError(name() + ": it would be too large to open again");
  AtomicFile file(file_);
  file.write(saved);
  // Looked at last, which leaves another program the least time to slip in.
  if (const std::string now = this->stamp(); !now.empty() && now != stamp)
    throw Conflict(name() + " has changed on disk, so it was not saved");
  file.commit();
  return stamp_of(saved);
}

Scene Document::parse(const std::string& text) const {
  Scene scene = parse_scene(text, name(), file_.parent_path(), FileAccess::kInsideFolder);
  scene.inputs.scene = file_;
  if (const std::optional<Music>& music = scene.finishing.music; music && is_playlist(music->file))
    throw InputError(music->place + "it is a playlist, which could lead out of the scene's folder; name a sound file");
  return scene;
}

fs::path Document::beside(const fs::path& name) const {
  const auto refuse_link = [](const fs::path& path) {
    if (fs::is_symlink(path))
      throw InputError(path.string() + " is a link, which the explorer does not follow out of the scene's folder");
  };
  fs::path path = file_.parent_path() / name.filename();
  refuse_link(path);
  if (fs::is_directory(path))
    for (const fs::directory_entry& entry : fs::recursive_directory_iterator(path)) refuse_link(entry.path());
  return path;
}

fs::path Document::unused_name(const std::string& ending) const {
  for (int number = 1;; ++number) {
    fs::path path = file_.parent_path() / file_.stem();
    path += number == 1 ? ending : fmt::format("-{}{}", number, ending);
    if (!fs::exists(fs::symlink_status(path))) return path;
  }
}

}  // namespace plunge::explorer
