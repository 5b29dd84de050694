#include <fmt/format.h>

#include "base/threads.h"
#include "base/vector_unit.h"
#include "cli/command.h"
#include "encode/devices.h"
#include "film/wording.h"

namespace plunge {
namespace {

void run_devices(const Arguments& arguments) {
  fmt::print("Processors\n  {:<14}{}, {}\n", "cpu", counted(allowed_threads(), "thread"), vector_unit());
  fmt::print("Encoders, by video.encoder and video.codec\n");
  const std::vector<EncoderState> encoders = try_encoders();
  for (const EncoderState& encoder : encoders)
    if (!encoder.fault) fmt::print("  {:<14}{:<8}{}\n", encoder.kind, encoder.codec, encoder.name);
  if (!arguments.has("--all")) return;
  fmt::print("Encoders that do not open\n");
  for (const EncoderState& encoder : encoders)
    if (encoder.fault) fmt::print("  {:<14}{:<8}{}\n", encoder.kind, encoder.codec, *encoder.fault);
}

const bool kDevicesRegistered = add_command({
    .name = "devices",
    .order = 60,
    .summary = "List the processors and encoders that this machine can use",
    .description = "Every encoder is opened, and video hardware is tried on a frame. A scene picks one with "
                   "video.encoder and video.codec.",
    .options = {{"--all", "", "Also list the encoders that do not open, each with its reason"}},
    .examples = {{"devices", "See whether there is a hardware encoder"}, {"devices --all", "Find out why not"}},
    .run = run_devices,
});

}  // namespace
}  // namespace plunge
