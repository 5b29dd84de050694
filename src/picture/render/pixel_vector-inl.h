// Vectors of whole pixels, for the kernels of this folder. Highway includes it once for each instruction set.
#if defined(PLUNGE_RENDER_PIXEL_VECTOR_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef PLUNGE_RENDER_PIXEL_VECTOR_INL_H
#undef PLUNGE_RENDER_PIXEL_VECTOR_INL_H
#else
#define PLUNGE_RENDER_PIXEL_VECTOR_INL_H
#endif

#include <hwy/highway.h>

#include "core/base/unroll.h"
#include "picture/render/block.h"
#include "scene/colour/picture.h"

HWY_BEFORE_NAMESPACE();
namespace plunge::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Floats = hn::CappedTag<float, kRowSlack>;
constexpr Floats kFloats;
constexpr size_t kFloatLanes = hn::MaxLanes(kFloats);

HWY_INLINE hn::Vec<Floats> splat(float value) { return hn::Set(kFloats, value); }

// One pixel. Highway's fallback has single lanes, so this is the compiler's own vector type.
using Quad = float __attribute__((vector_size(sizeof(Pixel)), may_alias));
HWY_INLINE Quad& quad(Pixel& pixel) { return reinterpret_cast<Quad&>(pixel); }
HWY_INLINE Quad quad(const Pixel& pixel) { return reinterpret_cast<const Quad&>(pixel); }

// An entry of a colour table is its offset in bytes, which an address takes at no cost.
HWY_INLINE const Pixel& colour_at(const Pixel* table, uint32_t entry) {
  return *reinterpret_cast<const Pixel*>(reinterpret_cast<const char*>(table) + entry);
}

}  // namespace plunge::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
