#include "core/storage/pack_store.h"

#include <gtest/gtest.h>

#include <map>
#include <random>
#include <thread>

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/storage/file_lock.h"
#include "core/storage/folder.h"
#include "support/scratch_folder.h"
#include "support/size_limit.h"

namespace plunge {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;

// Bytes that do not compress.
std::string noise(uint64_t seed, size_t size) {
  std::mt19937_64 random(seed);
  std::string bytes(size, '\0');
  for (char& byte : bytes) byte = static_cast<char>(random());
  return bytes;
}

class PackStoreTest : public testing::Test {
 protected:
  std::vector<fs::path> packs() const { return own_files(folder_, ".pack"); }

  ScratchFolder scratch_;
  fs::path folder_ = scratch_ / "store";
};

TEST_F(PackStoreTest, GivesTheHighestRankBeforeAndAfterReopening) {
  std::mt19937 random(1);
  std::map<Digest, uint64_t> best;
  for (int opening = 0; opening < 4; ++opening) {
    PackStore store(folder_, {});
    for (int i = 0; i < 100; ++i) {
      const Digest key{random() % 20, random() % 3};  // Many keys share the half that the index holds.
      const uint64_t rank = random() % 1000;
      store.put(key, noise(rank + key.high, rank % 300), rank);
      best[key] = std::max(best[key], rank);
    }
    for (const auto& [key, rank] : best) EXPECT_EQ(store.get(key), noise(rank + key.high, rank % 300));
    EXPECT_FALSE(store.get({99, 0}));
  }
}

TEST_F(PackStoreTest, WritesNothingUntilItMust) {
  {
    PackStore store(folder_, {.patience = 1h});
    store.put(digest_of(1), "quick", 0);
    EXPECT_FALSE(store.get(digest_of(1)));
  }
  EXPECT_FALSE(fs::exists(folder_));
}

TEST_F(PackStoreTest, SealsWithNoFurtherPutAndOthersSeeIt) {
  PackStore writer(folder_, {.seal_after = 10ms}), reader(folder_, {.seal_after = 10ms});
  writer.put(digest_of(1), "slow", 0);
  for (int i = 0; i < 3000 && !reader.get(digest_of(1)); ++i) std::this_thread::sleep_for(10ms);
  EXPECT_EQ(reader.get(digest_of(1)), "slow");
}

TEST_F(PackStoreTest, ThreadsAndStoresShareAFolderWhilePacksAreSealed) {
  {
    PackStore first(folder_, {.seal_after = 1ms}), second(folder_, {.cap = 4 << 20});
    std::vector<std::jthread> threads;
    threads.reserve(4);
    for (int thread = 0; thread < 4; ++thread) {
      threads.emplace_back([&store = thread % 2 == 0 ? first : second, thread] {
        for (int i = thread; i < 800; i += 4) {
          store.put(digest_of(i), noise(i, 3000), 0);
          EXPECT_EQ(store.get(digest_of(i)), noise(i, 3000));
        }
      });
    }
  }
  PackStore store(folder_, {});
  for (int i = 0; i < 800; ++i) EXPECT_EQ(store.get(digest_of(i)), noise(i, 3000));
}

TEST_F(PackStoreTest, DamageToAnyByteIsAMissOfWhatItTouches) {
  {
    PackStore store(folder_, {});
    for (int i = 0; i < 2; ++i) store.put(digest_of(i), noise(i, 20), 0);
  }
  const fs::path pack = packs().at(0);
  const std::string sound = read_file(pack, 1000);
  for (size_t place = 0; place < sound.size(); ++place) {
    std::string flipped = sound;
    flipped[place] ^= 0x42;
    for (const std::string& damaged : {flipped, sound.substr(0, place)}) {
      write_file(pack, damaged);
      PackStore store(folder_, {});
      EXPECT_FALSE(store.get(digest_of(0)) && store.get(digest_of(1))) << place;
      for (int i = 0; i < 2; ++i) EXPECT_EQ(store.get(digest_of(i)).value_or(noise(i, 20)), noise(i, 20)) << place;
    }
  }
}

TEST_F(PackStoreTest, TheCapDropsThePacksUsedLongestAgo) {
  const PackStore::Options options{.cap = 35'000};
  for (int i = 0; i < 3; ++i) {
    PackStore(folder_, options).put(digest_of(i), noise(i, 10'000), 0);
    for (const fs::path& pack : packs()) fs::last_write_time(pack, fs::last_write_time(pack) - 1h);
  }
  write_file(folder_ / "theirs.pack", noise(9, 50'000));
  PackStore store(folder_, options);
  ASSERT_TRUE(store.get(digest_of(0)));
  store.put(digest_of(3), noise(3, 10'000), 0);
  for (int i = 0; i < 4; ++i) EXPECT_EQ(store.get(digest_of(i)).has_value(), i != 1) << i;
  PackStore::remove(folder_);
  EXPECT_TRUE(packs().empty());
  EXPECT_TRUE(fs::exists(folder_ / "theirs.pack"));
}

TEST_F(PackStoreTest, RefusesANewerPack) {
  PackStore(folder_, {}).put(digest_of(1), "record", 0);
  std::string bytes = read_file(packs().at(0), 1000);
  bytes[bytes.size() - 24] = 2;
  bytes[bytes.size() - 16] = ~2;
  write_file(packs().at(0), bytes);
  EXPECT_THROW(PackStore(folder_, {.cap = 1}), InputError);
  EXPECT_EQ(read_file(packs().at(0), 1000), bytes);
}

TEST_F(PackStoreTest, AFullDiskIsAnErrorThatSparesSealedPacks) {
  PackStore store(folder_, {});
  store.put(digest_of(1), "early", 0);
  store.flush();
  {
    const FileSizeLimit limit(1000);
    EXPECT_THROW(store.put(digest_of(2), noise(2, 5000), 0), std::system_error);
  }
  store.put(digest_of(3), "late", 0);
  store.flush();
  PackStore again(folder_, {});
  EXPECT_EQ(again.get(digest_of(1)), "early");
  EXPECT_FALSE(again.get(digest_of(2)));
  EXPECT_EQ(again.get(digest_of(3)), "late");
}

TEST(FileLock, IsSharedOrHeldAlone) {
  const ScratchFolder scratch;
  const fs::path path = scratch / "lock";
  auto first = FileLock::try_take(path, FileLock::Mode::kShared);
  EXPECT_TRUE(FileLock::try_take(path, FileLock::Mode::kShared));
  EXPECT_FALSE(FileLock::try_take(path, FileLock::Mode::kAlone));
  EXPECT_FALSE(FileLock::is_taken(path));
  first.reset();
  const auto alone = FileLock::try_take(path, FileLock::Mode::kAlone);
  EXPECT_TRUE(alone);
  EXPECT_TRUE(FileLock::is_taken(path));
}

}  // namespace
}  // namespace plunge
