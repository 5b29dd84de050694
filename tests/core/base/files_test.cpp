#include "core/base/files.h"

#include <gtest/gtest.h>
#include <sys/stat.h>

#include "core/base/error.h"
#include "support/scratch_folder.h"
#include "support/size_limit.h"

namespace plunge {
namespace {

namespace fs = std::filesystem;
using Names = std::set<std::string>;

TEST(Files, ReadingRefusesWhatIsMissingTooLargeOrAFolder) {
  const ScratchFolder folder;
  write_file(folder / "a", "12345");
  EXPECT_EQ(read_file(folder / "a", 5), "12345");
  EXPECT_THROW(read_file(folder / "a", 4), InputError);
  EXPECT_THROW(read_file(folder / "b", 5), InputError);
  EXPECT_THROW(read_file(folder.path(), 1 << 20), InputError);
  EXPECT_EQ(try_read_file(folder / "a", 4), std::nullopt);
}

TEST(Files, AnAbandonedOrFailedWriteLeavesTheEarlierFile) {
  const ScratchFolder folder;
  write_file(folder / "a", "earlier");
  AtomicFile(folder / "a").write("abandoned");
  {
    const FileSizeLimit limit(10);
    EXPECT_THROW(write_file(folder / "a", std::string(11, 'x')), std::system_error);
  }
  EXPECT_EQ(read_file(folder / "a", 100), "earlier");
  EXPECT_EQ(folder.names(), Names{"a"});
}

TEST(Files, ReplacingKeepsLinksPermissionsAndPipes) {
  const ScratchFolder folder;
  write_file(folder / "a", "earlier");
  fs::permissions(folder / "a", fs::perms(0640));
  fs::create_symlink("a", folder / "link");
  write_file(folder / "link", "later");
  EXPECT_EQ(read_file(folder / "a", 100), "later");
  EXPECT_EQ(fs::status(folder / "a").permissions(), fs::perms(0640));
  ASSERT_EQ(mkfifo((folder / "pipe").c_str(), 0600), 0);
  EXPECT_THROW(write_file(folder / "pipe", "x"), std::system_error);
}

TEST(Files, OnlyTheLeavingsOfDeadWritersAreRemoved) {
  const ScratchFolder folder;
  EXPECT_EXIT(
      {
        const AtomicFile dead(folder / "a");
        std::_Exit(0);
      },
      testing::ExitedWithCode(0), "");
  ASSERT_EQ(folder.names().size(), 1U);
  AtomicFile live(folder / "a");
  write_file(folder / ".plunge-notes.tmp", "a user's");
  remove_abandoned_files(folder.path(), OtherHosts::kHaveFinished);
  live.commit();
  EXPECT_EQ(folder.names(), (Names{"a", ".plunge-notes.tmp"}));
}

TEST(Files, WhatAnotherHostMayBeWritingStaysForAWeek) {
  // The second is of release 1.0.0, whose names do not say where their writer is.
  for (const char* name : {".plunge-0123456789abcdef-00000000000000aa-999999999.tmp", ".plunge-0123456789abcdef.tmp"}) {
    for (const int days : {0, 6, 8}) {
      const ScratchFolder folder;
      write_file(folder / name, "");
      fs::last_write_time(folder / name, fs::file_time_type::clock::now() - std::chrono::hours(24 * days));
      remove_abandoned_files(folder.path());
      EXPECT_EQ(fs::exists(folder / name), days < 7) << name << " after " << days;
      remove_abandoned_files(folder.path(), OtherHosts::kHaveFinished);
      EXPECT_EQ(folder.names(), Names{});
    }
  }
}

}  // namespace
}  // namespace plunge
