#include "scene/colour/layer.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "scene/colour/texture.h"

namespace plunge {
namespace {

template <class AnyLayer, class Visit>
void visit_formulas(AnyLayer& layer, const Visit& visit) {
  if (layer.along.formula) visit(layer.along.formula);
  if (layer.across && layer.across->formula) visit(layer.across->formula);
  if (layer.mask) visit(layer.mask);
  for (auto& part : layer.colour) visit(part);
}

bool names(const Layer& layer, std::string_view name) {
  bool found = false;
  visit_formulas(layer, [&](const SharedExpression& formula) { found = found || formula->reads(name); });
  return found;
}

}  // namespace

double transferred(Transfer transfer, double value) {
  if (value < 0) return -transferred(transfer, -value);
  switch (transfer) {
    case Transfer::kLinear:
      break;
    case Transfer::kSqrt:
      return std::sqrt(value);
    case Transfer::kCbrt:
      return std::cbrt(value);
    case Transfer::kFourthRoot:
      return std::sqrt(std::sqrt(value));
    case Transfer::kLog:
      return std::log1p(value);
    case Transfer::kLogLog:
      return std::log1p(std::log1p(value));
    case Transfer::kAtan:
      return std::atan(value) * 2 / std::numbers::pi;
  }
  return value;
}

void Coordinate::hash_into(Hasher& hasher) const {
  hasher.add(source, transfer, scale, cycles, offset);
  if (formula) hasher.add("formula", *formula);
}

Layer Layer::of_palette(Palette palette) {
  return {.texture = std::make_shared<const Texture>(std::move(palette), true), .follows_palette = true};
}

std::vector<const Expression*> Layer::formulas() const {
  std::vector<const Expression*> all;
  visit_formulas(*this, [&](const SharedExpression& formula) { all.push_back(formula.get()); });
  return all;
}

void Layer::change_formulas(const std::function<void(SharedExpression&)>& change) { visit_formulas(*this, change); }

bool Layer::reads(LayerSource source) const {
  const auto is_bare = [source](const Coordinate& coordinate) {
    return !coordinate.formula && coordinate.source == source;
  };
  return (texture && is_bare(along)) || (across && is_bare(*across)) || names(*this, info_of(source).name);
}

bool Layer::reads_any(bool (*kind)(LayerSource)) const {
  return std::ranges::any_of(kSources, [&](const SourceInfo& info) { return kind(info.source) && reads(info.source); });
}

bool Layer::reads_screen() const { return names(*this, "x") || names(*this, "y"); }

// A formula may have no value at some point.
bool Layer::covers_exterior() const {
  return blend == Blend::kNormal && opacity == 1 && texture && texture->is_opaque() && formulas().empty() &&
         !is_interior();
}

void Layer::hash_into(Hasher& hasher) const {
  hasher.add(along, across.has_value(), across.value_or(Coordinate()), texture ? texture->digest() : Digest(),
             follows_palette, blend, opacity);
  if (mask) hasher.add("mask", *mask);
  for (const SharedExpression& part : colour) hasher.add("colour", *part, colour_is_linear);
  if (light) hasher.add("light", *light, light->colour, light->shine, light->shadow, follows_lighting);
}

std::vector<const Layer*> shown_layers(const LayerStack& layers) {
  std::vector<const Layer*> shown;
  for (const Layer& layer : layers) {
    if (layer.covers_exterior()) std::erase_if(shown, [](const Layer* below) { return !below->is_interior(); });
    shown.push_back(&layer);
  }
  return shown;
}

}  // namespace plunge
