#include "video/cluster/slurm_array.h"

#include <gtest/gtest.h>

#include "core/base/error.h"

namespace plunge {
namespace {

TEST(SlurmArray, TheOptionIsFoundInEverySpelling) {
  for (Words options : {Words{"--array=0-3%2"}, Words{"--array", "0-3%2"}, Words{"-a", "0-3%2"}, Words{"-a0-3%2"},
                        Words{"--arr=0-3%2"}, Words{"--array=1", "--ar", "0-3%2"}}) {
    options.insert(options.begin(), "--account=array");
    options.emplace_back("-Jname");
    EXPECT_EQ(take_array_option(options), "0-3%2");
    EXPECT_EQ(options, (Words{"--account=array", "-Jname"}));
  }
  Words joined = {"-Qa", "5"}, none = {"-pa", "-A", "a"}, bare = {"--array"};
  EXPECT_EQ(take_array_option(joined), "5");
  EXPECT_EQ(joined, Words{"-Q"});
  EXPECT_EQ(take_array_option(none), std::nullopt);
  EXPECT_THROW(take_array_option(bare), InputError);
}

TEST(SlurmArray, OnlyShardsThatExistAreNamed) {
  EXPECT_EQ(array_value(std::nullopt, 16, 7), "0-6");
  EXPECT_EQ(array_value("%4", 16, 7), "0-6%4");
  EXPECT_EQ(array_value("0-15%4", 16, 7), "0-6%4");
  EXPECT_EQ(array_value("3,5-6,9", 16, 7), "3,5-6");
  EXPECT_EQ(array_value("0-16:5", 16, 16), "0-15:5");
  for (const char* value : {"0-16", "9", "3-1", "0-3:0", "x", "0-3%", "0-3%x", "-1", "1-"})
    EXPECT_THROW(array_value(value, 16, 7), InputError) << value;
}

TEST(SlurmArray, TheClusterHasTwoLimits) {
  EXPECT_EQ(largest_array("MailProg = /bin/mail\nMaxArraySize            = 1001\nMaxJobCount = 5\n"), 1001);
  EXPECT_EQ(largest_array("MaxArraySize = 1001\nSchedulerParameters = defer,max_array_tasks=50,x=1\n"), 50);
  EXPECT_EQ(largest_array("MaxArraySize = 0\n"), 0);
  EXPECT_EQ(largest_array(""), std::nullopt);
}

}  // namespace
}  // namespace plunge
