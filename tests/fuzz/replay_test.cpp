#include <gtest/gtest.h>

#include <random>

#include "core/base/files.h"
#include "fuzz/targets.h"

namespace plunge {
namespace {

// Seeds whose names start with "bad" once broke a reader; the rest are valid files.
TEST(Fuzz, SeedsAndTheirMutationsAreReadOrRefused) {
  int seeds = 0;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(PLUNGE_SOURCE_DIR "/tests/fuzz/seeds")) {
    if (!entry.is_regular_file()) continue;
    ++seeds;
    const std::string target = entry.path().parent_path().filename(), seed = read_file(entry.path(), 1 << 20);
    EXPECT_EQ(run_target(target, seed), !entry.path().filename().string().starts_with("bad")) << entry.path();
    std::mt19937 random(1);
    for (int i = 0; i < 100; ++i) {
      std::string changed = seed;
      changed.replace(random() % seed.size(), random() % 8, seed.substr(random() % seed.size(), random() % 8));
      EXPECT_NO_THROW(run_target(target, changed)) << changed;
    }
  }
  EXPECT_GE(seeds, 15);
}

}  // namespace
}  // namespace plunge
