#include "video/film/outputs.h"

#include <system_error>

#include "core/base/files.h"
#include "core/storage/folder.h"
#include "video/encode/frame_pattern.h"

namespace plunge {

void check_writable(const std::filesystem::path& file, const InputFiles& inputs) {
  inputs.refuse_as_output(file);
  blaming_the_name([&] {
    std::error_code error;
    if (status(file, error).type() == std::filesystem::file_type::none) {
      throw std::system_error(error, "cannot write " + file.string());  // Such as a name that is too long.
    }
    const AtomicFile trial(file);
  });
  remove_abandoned_files(file.parent_path());
}

void check_writable(const FilmSpec& spec) {
  if (spec.streamed) return;
  if (!spec.is_png_frames()) return check_writable(spec.output, spec.scene.inputs);
  const FramePattern pattern(spec.output);
  blaming_the_name([&] { make_folder(pattern.folder()); });
  for (int64_t frame = spec.frames.first; frame < spec.frames.end; ++frame)
    spec.scene.inputs.refuse_as_output(pattern.path_of(frame));
  check_writable(pattern.path_of(spec.frames.first), {});
}

}  // namespace plunge
