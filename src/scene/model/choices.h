#pragma once

#include <algorithm>
#include <array>
#include <cassert>
#include <string_view>
#include <vector>

#include "scene/model/scene.h"

// The words by which a scene names the values of each enum. Their order is only that in which messages list them.
namespace plunge {

template <class Value>
struct Choice {
  std::string_view name;
  Value value;
};

inline constexpr auto kCodecChoices = std::to_array<Choice<Codec>>({
    {"h264", Codec::kH264},
    {"h265", Codec::kH265},
    {"av1", Codec::kAv1},
    {"vp9", Codec::kVp9},
    {"prores", Codec::kProRes},
    {"ffv1", Codec::kFfv1},
    {"gif", Codec::kGif},
});

inline constexpr auto kEncoderChoices = std::to_array<Choice<Encoder>>({
    {"software", Encoder::kSoftware},
    {"nvenc", Encoder::kNvenc},
    {"vaapi", Encoder::kVaapi},
    {"qsv", Encoder::kQsv},
    {"videotoolbox", Encoder::kVideoToolbox},
});

inline constexpr auto kDensityChoices = std::to_array<Choice<DensitySettings::Kind>>({
    {"buddhabrot", DensitySettings::Kind::kBuddhabrot},
    {"anti_buddhabrot", DensitySettings::Kind::kAntiBuddhabrot},
    {"nebulabrot", DensitySettings::Kind::kNebulabrot},
});

inline constexpr auto kJuliaViewChoices = std::to_array<Choice<JuliaView>>({
    {"none", JuliaView::kNone},
    {"inset", JuliaView::kInset},
    {"beside", JuliaView::kBeside},
});

inline constexpr auto kCaptionPlaceChoices = std::to_array<Choice<Caption::Place>>({
    {"top", Caption::Place::kTop},
    {"middle", Caption::Place::kMiddle},
    {"bottom", Caption::Place::kBottom},
    {"top_left", Caption::Place::kTopLeft},
    {"left", Caption::Place::kLeft},
    {"bottom_left", Caption::Place::kBottomLeft},
    {"top_right", Caption::Place::kTopRight},
    {"right", Caption::Place::kRight},
    {"bottom_right", Caption::Place::kBottomRight},
});

inline constexpr auto kTransferChoices = std::to_array<Choice<Transfer>>({
    {"linear", Transfer::kLinear},
    {"sqrt", Transfer::kSqrt},
    {"cbrt", Transfer::kCbrt},
    {"fourth_root", Transfer::kFourthRoot},
    {"log", Transfer::kLog},
    {"log_log", Transfer::kLogLog},
    {"atan", Transfer::kAtan},
});

inline constexpr auto kBlendChoices = std::to_array<Choice<Blend>>({
    {"normal", Blend::kNormal},
    {"multiply", Blend::kMultiply},
    {"screen", Blend::kScreen},
    {"add", Blend::kAdd},
    {"overlay", Blend::kOverlay},
    {"hard_light", Blend::kHardLight},
    {"emboss", Blend::kEmboss},
});

// For any table whose rows have a `name`.
template <class Table>
std::vector<std::string_view> names_in(const Table& table) {
  std::vector<std::string_view> names;
  names.reserve(table.size());
  for (const auto& row : table) names.push_back(row.name);
  return names;
}

template <class Value, size_t N>
std::string_view name_in(const std::array<Choice<Value>, N>& table, Value value) {
  const auto row = std::ranges::find(table, value, &Choice<Value>::value);
  assert(row != table.end());
  return row->name;
}

}  // namespace plunge
