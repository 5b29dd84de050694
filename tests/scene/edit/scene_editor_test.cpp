#include "scene/edit/scene_editor.h"

#include <gtest/gtest.h>

#include <random>

#include "core/base/error.h"
#include "scene/model/load.h"

namespace plunge {
namespace {

std::string after_set(const std::string& text, const SceneEditor::Path& path, const std::string& value) {
  SceneEditor editor(text, "s");
  editor.set(path, value);
  return editor.text();
}

std::string after_erase(const std::string& text, const SceneEditor::Path& path) {
  SceneEditor editor(text, "s");
  editor.erase(path);
  return editor.text();
}

TEST(SceneEditor, ReplacesOnlyTheValue) {
  EXPECT_EQ(after_set("# é\na: 1   # one\nb: 2\n", {"a"}, "5"), "# é\na: 5   # one\nb: 2\n");
  EXPECT_EQ(after_set("{a: 'it''s', b: \"x\\\"\" }", {"b"}, "5"), "{a: 'it''s', b: 5 }\n");
  EXPECT_EQ(after_set("a: 0.12\n  34 # wrapped\nb: 2\n", {"a"}, "5"), "a: 5 # wrapped\nb: 2\n");
  EXPECT_EQ(after_set("a: >-\n  1\n  2\nb: 2\n", {"a"}, "5"), "a: 5\nb: 2\n");
  EXPECT_EQ(after_set("a:  # none\nb: 2\n", {"a"}, "5"), "a: 5  # none\nb: 2\n");
  EXPECT_EQ(after_set("a: ~\n", {"a"}, "5"), "a: 5\n");
  EXPECT_EQ(after_set("a:\n- x\n- y\nb: 2\n", {"a"}, "fire"), "a: fire\nb: 2\n");
  EXPECT_EQ(after_set("a: # why\n- x\nb: 2\n", {"a"}, "fire"), "a: # why\n  fire\nb: 2\n");
  EXPECT_EQ(after_set("Centre:\n  - '1' # re\n  - 2 # im\n", {"center"}, "[1, 3]"),
            "Centre:\n  - '1' # re\n  - 3 # im\n");
}

TEST(SceneEditor, AddsAndErasesKeys) {
  EXPECT_EQ(after_set("a: {x: 1} # c\n", {"a", "y"}, "2"), "a: {x: 1, y: 2} # c\n");
  EXPECT_EQ(after_set("a:\n  - x: 1 # c\n  - z: 1\n", {"a", "0", "y"}, "2"), "a:\n  - x: 1 # c\n    y: 2\n  - z: 1\n");
  EXPECT_EQ(after_set("a: 1\n\n# Keys.\nkeyframes: []\n", {"b"}, "2"), "a: 1\nb: 2\n\n# Keys.\nkeyframes: []\n");
  EXPECT_EQ(after_erase("{a: 1, b: 2}\n", {"a"}), "{b: 2}\n");
  EXPECT_EQ(after_erase("{a: 1, b: 2}\n", {"b"}), "{a: 1}\n");
  EXPECT_EQ(after_erase("- a: 1\n  b: 2 # c\n", {"0", "a"}), "- b: 2 # c\n");
  EXPECT_EQ(after_erase("- a: 1\n", {"0", "a"}), "- {}\n");
}

TEST(SceneEditor, ChangesOnePlaceOfAnAlias) {
  const std::string text = "a: &p [1, 2]\nb: *p\nc: &q 3\nd: *q\n";
  EXPECT_EQ(after_set(text, {"a"}, "[5, 2]"), "a: &p [5, 2]\nb: [1, 2]\nc: &q 3\nd: *q\n");
  EXPECT_EQ(after_set(text, {"b", "0"}, "5"), "a: &p [1, 2]\nb: [5, 2]\nc: &q 3\nd: *q\n");
  EXPECT_EQ(after_erase(text, {"c"}), "a: &p [1, 2]\nb: *p\nd: 3\n");
}

TEST(SceneEditor, RefusesWhatLeadsNowhere) {
  EXPECT_THROW(after_set("a: [", {"a"}, "1"), InputError);
  EXPECT_THROW(after_set("a: 1", {"a"}, "["), InputError);
  EXPECT_THROW(after_set("a: 1", {"a", "b"}, "1"), InputError);
  EXPECT_THROW(after_set("a: [1]", {"a", "7"}, "1"), InputError);
  EXPECT_THROW(after_set("a: 1", {}, "1"), InputError);
}

// Rotations tell the keyframes apart, and a plain vector says where each should be.
void edit_at_random(SceneEditor& editor, std::vector<int>& rotations, std::mt19937& random, int fresh) {
  const size_t index = random() % rotations.size(), other = random() % rotations.size(), kind = random() % 4;
  const auto at = [&rotations](size_t i) { return rotations.begin() + static_cast<ptrdiff_t>(i); };
  if (kind == 0) {
    editor.set({"keyframes", std::to_string(index), "rotation"}, std::to_string(rotations[index] = fresh));
  } else if (kind == 1 && rotations.size() > 1) {
    editor.erase({"keyframes", std::to_string(index)});
    rotations.erase(at(index));
  } else if (kind == 2) {
    editor.move({"keyframes", std::to_string(index)}, other);
    const int moved = rotations[index];
    rotations.erase(at(index));
    rotations.insert(at(other), moved);
  } else {
    const size_t place = random() % (rotations.size() + 1);
    editor.insert({"keyframes", std::to_string(place)}, {{"center", "[0, 1]"}, {"rotation", std::to_string(fresh)}});
    rotations.insert(at(place), fresh);
  }
  for (size_t i = 0; i < rotations.size(); ++i) editor.set({"keyframes", std::to_string(i), "time"}, std::to_string(i));
}

TEST(SceneEditor, KeepsEveryLayoutAScene) {
  for (const char* list :
       {"\n  - {rotation: 1} # a\n  # b\n  - rotation: 2\n    center:\n    - 0\n    - 1 # c\n",
        "\n- &k\n  rotation: 1\n  center: &c [0, 1]\n\n-\n  center: *c\n  rotation: '2'\n",
        " [{rotation: 1}, {rotation: 2}]\n", " [\n  {rotation: 1}, # a, ]\n  {\"rotation\": 2,} # b\n  ]\n",
        " [\n  {rotation: 1},\n  {rotation: 2},\n  ]\n"}) {
    for (unsigned seed = 0; seed < 12; ++seed) {
      std::mt19937 random(seed);
      SceneEditor editor(std::string("# Top.\nkeyframes:") + list + "# End.\nflip: true", "s");
      std::vector<int> wanted{1, 2};
      for (int step = 0; step < 8; ++step) {
        edit_at_random(editor, wanted, random, 10 + step);
        std::vector<int> found;
        for (const Keyframe& key : parse_scene(editor.text(), "s", ".").keyframes)
          found.push_back(static_cast<int>(key.numbers.or_usual(parameter("rotation"))));
        ASSERT_EQ(found, wanted) << editor.text();
      }
      EXPECT_TRUE(editor.text().starts_with("# Top.\n") && editor.text().ends_with("# End.\nflip: true\n"));
    }
  }
}

}  // namespace
}  // namespace plunge
