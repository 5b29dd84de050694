#include "apps/cli/options.h"

#include "core/base/text.h"
#include "iterate/opencl/device_list.h"
#include "scene/syntax/spelling.h"
#include "scene/syntax/values.h"

namespace plunge {

Option scene_option() {
  return {.name = "SCENE", .help = "A scene, or any file that `plunge import` reads", .required = true};
}

Option threads_option() { return {"--threads", "N", "Threads to compute on (default: one for each processor)"}; }

ThreadLimit limit_threads(const Arguments& arguments) {
  return ThreadLimit(static_cast<int>(arguments.integer("--threads", 1, 4096).value_or(0)));
}

std::optional<double> read_time(const Arguments& arguments, std::string_view name, double least) {
  const std::optional<double> time = parse_time(arguments[name]);
  if (arguments.has(name) && time.value_or(-1) < least)
    arguments.refuse(name, least > 0 ? "give seconds, m:ss or h:mm:ss, above 0" : "give seconds, m:ss or h:mm:ss");
  return time;
}

const NamedLook* read_named_look(const Arguments& arguments, std::string_view name) {
  if (!arguments.has(name)) return nullptr;
  for (const NamedLook& look : named_looks())
    if (squeezed(look.name) == squeezed(arguments[name])) return &look;
  arguments.refuse(name, did_you_mean(arguments[name], look_names()));
}

std::vector<Option> device_options() {
  return {{"--device", "NAME",
           "What iterates: cpu (the default), opencl for a graphics card, or one that `plunge devices` lists, as "
           "opencl:NUMBER or opencl:PART-OF-ITS-NAME"},
          {"--arithmetic", "KIND", "On an OpenCL device: doubles (the default) or floats"}};
}

DeviceChoice read_device(const Arguments& arguments) {
  constexpr std::string_view kPrefix = "opencl:";
  const std::string device = lower_case(trimmed(arguments.text("--device").value_or("cpu")));
  const std::string arithmetic = lower_case(trimmed(arguments.text("--arithmetic").value_or("doubles")));
  const bool in_floats = arithmetic == "floats" || arithmetic == "float";
  if (!in_floats && arithmetic != "doubles" && arithmetic != "double")
    arguments.refuse("--arithmetic", "give doubles or floats");
  if (device == "cpu") {
    if (in_floats) arguments.refuse("--arithmetic", "the processor always uses doubles; add --device opencl");
    return {};
  }
  DeviceChoice choice{.arithmetic = in_floats ? Arithmetic::kFloats : Arithmetic::kDoubles};
  if (device == "opencl") return choice;
  choice.name = trimmed(std::string_view(device).substr(device.starts_with(kPrefix) ? kPrefix.size() : 0));
  // With the prefix, it may name a device of another machine. Without, it is more likely a slip.
  const auto is_meant = [&](const opencl::DeviceInfo& info) { return info.is_called(choice.name); };
  if (choice.name.empty() || (!device.starts_with(kPrefix) && std::ranges::none_of(opencl::list_devices(), is_meant)))
    arguments.refuse("--device", "give cpu, opencl, or a device that `plunge devices` lists");
  return choice;
}

}  // namespace plunge
