#include <fmt/format.h>

#include "apps/cli/options.h"
#include "apps/cli/signals.h"
#include "core/base/text.h"
#include "core/base/vector_unit.h"
#include "iterate/opencl/open_device.h"
#include "video/encode/devices.h"
#include "video/film/wording.h"
#include "video/job/device_bench.h"

namespace plunge {
namespace {

void print_processors(const std::vector<opencl::DeviceInfo>& devices) {
  fmt::print("Processors, by --device\n  {:<14}{}, {}\n", "cpu", counted(allowed_threads(), "thread"), vector_unit());
  for (const opencl::DeviceInfo& device : devices) {
    const std::string_view arithmetic = device.has_doubles ? "doubles or floats" : "floats only";
    fmt::print("  {:<14}{}: {}, {}, {:.1f} GiB, {}\n", device.label, device.name, device.kind,
               counted(device.compute_units, "compute unit"), static_cast<double>(device.memory) / 0x1p30,
               device.fault ? "cannot be used, as " + *device.fault : arithmetic);
  }
}

// A device that fails does not keep the others from being timed.
void print_speeds(const std::vector<opencl::DeviceInfo>& devices) {
  if (devices.empty()) return fmt::print("There is no OpenCL device to time beside the processor.\n");
  fmt::print("Millions of samples a second\n  {:<14}{:<12}{:<22}{:>9}{:>9}{:>9}\n", "--device", "arithmetic", "view",
             "device", "cpu", "ratio");
  std::vector<std::string> failures;
  for (const opencl::DeviceInfo& device : devices) {
    for (const Arithmetic arithmetic : {Arithmetic::kDoubles, Arithmetic::kFloats}) {
      if (!device.offers(arithmetic)) continue;
      try {
        for (const DeviceSpeed& speed : bench_device(opencl::open_device(device, arithmetic), {interruption()})) {
          fmt::print("  {:<14}{:<12}{:<22}{:>9.3f}{:>9.3f}{:>9.3f}\n", device.label, name_of(arithmetic), speed.view,
                     speed.device / 1e6, speed.processor / 1e6, speed.device / speed.processor);
        }
        std::fflush(stdout);
      } catch (const Cancelled&) {
        throw;
      } catch (const std::runtime_error& error) {
        failures.emplace_back(error.what());
      }
    }
  }
  if (!failures.empty()) throw std::runtime_error(joined({failures.begin(), failures.end()}, "\n"));
}

void run_devices(const Arguments& arguments) {
  const ThreadLimit limit = limit_threads(arguments);
  const std::vector<opencl::DeviceInfo> devices = opencl::list_devices();
  print_processors(devices);
  if (arguments.has("--bench")) return print_speeds(devices);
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
    .description = "--device picks a processor or an OpenCL device. Every encoder is opened, and video hardware is "
                   "tried on a frame. A scene picks one with "
                   "video.encoder and video.codec.",
    .options = {{"--all", "", "Also list the encoders that do not open, each with its reason"},
                {"--bench", "", "In place of the encoders, time each OpenCL device beside the processor"},
                threads_option()},
    .examples = {{"devices", "See whether there is a hardware encoder"},
                 {"devices --all", "Find out why not"},
                 {"devices --bench", "See whether the graphics card pays"}},
    .run = run_devices,
});

}  // namespace
}  // namespace plunge
