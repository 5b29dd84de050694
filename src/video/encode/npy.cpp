#include "video/encode/npy.h"

#include <fmt/format.h>

#include "core/base/bytes.h"

namespace plunge {

NpyWriter::NpyWriter(const std::filesystem::path& path, Size size) : file_(path), values_left_(size.area()) {
  constexpr std::string_view kMagicAndVersion("\x93NUMPY\x01\x00", 8);
  constexpr uint16_t kTextBytes = 118;  // Puts the data at byte 128: NumPy aligns it to 64.
  const std::string text =
      fmt::format("{{'descr': '<f8', 'fortran_order': False, 'shape': ({}, {}), }}", size.height, size.width);
  ByteWriter length;
  length.put(kTextBytes);
  file_.write(fmt::format("{}{}{:{}}\n", kMagicAndVersion, length.bytes(), text, kTextBytes - 1));
}

void NpyWriter::add(std::span<const double> values) {
  values_left_ -= std::ssize(values);
  file_.write({reinterpret_cast<const char*>(values.data()), values.size_bytes()});
}

void NpyWriter::finish() {
  if (values_left_ != 0) throw std::logic_error("an array was given the wrong number of values");
  file_.commit();
}

}  // namespace plunge
