#pragma once

#include <bit>
#include <cmath>
#include <filesystem>
#include <functional>
#include <numbers>
#include <random>
#include <vector>

#include "core/base/files.h"

namespace plunge {

// Mono sound whose beats are known, since they were put there.
class Synthesis {
 public:
  explicit Synthesis(double seconds) : samples_(static_cast<size_t>(seconds * kRate)) {}

  // Adds a function of the time since `start`.
  void add(double start, double seconds, const std::function<double(double)>& sound) {
    const auto first = static_cast<size_t>(start * kRate);
    for (size_t i = 0; static_cast<double>(i) < seconds * kRate && first + i < samples_.size(); ++i)
      samples_[first + i] += static_cast<float>(sound(static_cast<double>(i) / kRate));
  }
  void add_noise(double start, double seconds, double level, double decay) {
    add(start, seconds, [&](double t) { return level * std::exp(-decay * t) * uniform_(random_); });
  }
  void add_drum(double start, double level) { add_noise(start, 0.1, level, 70); }
  void add_bass_drum(double start, double level) { add_note(start, 0.4, 60, level, 14); }
  void add_note(double start, double seconds, double hertz, double level, double decay) {
    add(start, seconds,
        [&](double t) { return level * std::exp(-decay * t) * std::sin(2 * std::numbers::pi * hertz * t); });
  }

  // As a Sun audio file of floats, whose header is six big-endian words.
  void save(const std::filesystem::path& path) const {
    std::vector<uint32_t> words{0x2e736e64, 24, static_cast<uint32_t>(4 * samples_.size()), 6, kRate, 1};
    for (const float sample : samples_) words.push_back(std::bit_cast<uint32_t>(sample));
    for (uint32_t& word : words) word = __builtin_bswap32(word);
    write_file(path, {reinterpret_cast<const char*>(words.data()), 4 * words.size()});
  }

 private:
  static constexpr uint32_t kRate = 16000;
  std::vector<float> samples_;
  std::mt19937 random_{1};
  std::uniform_real_distribution<double> uniform_{-1, 1};
};

// Times from `first` to `last`, at a tempo in beats a minute that may vary.
inline std::vector<double> beat_times(double first, double last, const std::function<double(double)>& tempo) {
  std::vector<double> times{first};
  while (times.back() + 60 / tempo(times.back()) < last) times.push_back(times.back() + 60 / tempo(times.back()));
  return times;
}

}  // namespace plunge
