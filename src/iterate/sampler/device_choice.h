#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "core/base/digest.h"

namespace plunge {

// What iterates the samples. Each gives other last bits. Run records hold these numbers.
enum class Arithmetic : uint8_t { kProcessor = 0, kDoubles = 1, kFloats = 2 };

constexpr std::string_view name_of(Arithmetic arithmetic) {
  return arithmetic == Arithmetic::kProcessor ? "cpu" : arithmetic == Arithmetic::kDoubles ? "doubles" : "floats";
}

// The digest of pictures whose samples come from this arithmetic, given that of the processor's.
inline Digest digest_in(Arithmetic arithmetic, const Digest& pictures) {
  return arithmetic == Arithmetic::kProcessor ? pictures : digest_of("opencl", name_of(arithmetic), pictures);
}

// What --device and --arithmetic ask for.
struct DeviceChoice {
  Arithmetic arithmetic = Arithmetic::kProcessor;
  std::string name{};  // An OpenCL device's number, or a part of its name. Empty: any.
};

}  // namespace plunge
