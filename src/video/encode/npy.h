#pragma once

#include <filesystem>
#include <span>

#include "core/base/files.h"
#include "core/base/size.h"

namespace plunge {

// Writes NumPy's format, a float64 array of height x width, in bands. The file appears when finish() returns.
class NpyWriter {
 public:
  NpyWriter(const std::filesystem::path& path, Size size);
  // The next rows from the top.
  void add(std::span<const double> values);
  void finish();

 private:
  AtomicFile file_;
  int64_t values_left_;
};

}  // namespace plunge
