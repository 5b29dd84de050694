#include "picture/tiles/plane.h"

#include <mutex>
#include <vector>

#include "core/base/platform.h"

namespace plunge {
namespace {

struct PlanePool {
  static constexpr size_t kHugePage = size_t{2} << 20;

  std::mutex mutex;
  std::vector<float*> unused;
  std::vector<std::unique_ptr<float, decltype(&std::free)>> pages;

  float* take(size_t floats) {
    const std::scoped_lock lock(mutex);
    if (unused.empty()) {
      float* page = pages.emplace_back(static_cast<float*>(std::aligned_alloc(kHugePage, kHugePage)), std::free).get();
      if (page == nullptr) throw std::bad_alloc();
      platform::advise_huge_pages(page, kHugePage);
      for (size_t i = kHugePage / sizeof(float) / floats; i-- > 0;) unused.push_back(page + i * floats);
    }
    float* taken = unused.back();
    unused.pop_back();
    return taken;
  }
};

PlanePool& plane_pool() {
  static PlanePool pool;
  return pool;
}

}  // namespace

Plane Plane::zeros() {
  Plane plane;
  plane.values_.reset(plane_pool().take(kFloats));
  std::fill_n(plane.data(), kFloats, 0);
  return plane;
}

Plane::Plane(const Plane& other) : Plane(other.empty() ? Plane() : zeros()) {
  if (!empty()) std::copy_n(other.data(), kFloats, data());
}

void Plane::Release::operator()(float* values) const {
  const std::scoped_lock lock(plane_pool().mutex);
  plane_pool().unused.push_back(values);
}

}  // namespace plunge
