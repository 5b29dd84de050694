#pragma once

// Finding fonts, through fontconfig. Only overlay/'s own sources include this.

#include <pango/pango.h>

#include <memory>
#include <mutex>

#include "video/overlay/font.h"

namespace plunge {

template <auto Free>
struct FreeBy {
  void operator()(auto* object) const { Free(object); }
};
template <class Object>
using GObjectPtr = std::unique_ptr<Object, FreeBy<g_object_unref>>;
using FontDescription = std::unique_ptr<PangoFontDescription, FreeBy<pango_font_description_free>>;

// A Font, ready for Pango.
struct Typeface {
  std::string file;  // That fontconfig must take, whatever else has the same name. Empty: any.
  GObjectPtr<PangoContext> context;
  FontDescription description;  // With no size.
};

// Pango's objects are for one thread at a time. Hold this while using any, and while calling typeface_of().
std::mutex& pango_mutex();

// Kept for the life of the process. Throws an InputError if a named font is not installed, or a file is no font.
const Typeface& typeface_of(const Font& font);

}  // namespace plunge
