#include "iterate/orbit/reference_orbit.h"

namespace plunge {
namespace {

OrbitPage page_without_blas(std::vector<std::complex<double>> z, int64_t run) {
  OrbitPage page{.values = std::make_shared<const PageValues>(PageValues{.z = std::move(z)})};
  assert(page.values->steps() % run == 0);
  for (int64_t index = 0; index <= page.values->steps(); index += run)
    page.table.checkpoints.push_back({.index = index, .z = page.values->exact(index)});
  return page;
}

}  // namespace

ReferenceOrbit::ReferenceOrbit(std::vector<std::complex<double>> z, int64_t run)
    : complete_(true), pages_([page = page_without_blas(std::move(z), run)](size_t) { return page; }, SIZE_MAX) {
  const std::shared_ptr<const OrbitPage> page = pages_.get(0);
  ends_.checkpoints = {page->table.checkpoints.front(), page->table.checkpoints.back()};
}

std::vector<std::complex<double>> ReferenceOrbit::values(int64_t last) const {
  assert(last <= length());
  std::vector<std::complex<double>> z;
  for (size_t number = 0; std::ssize(z) <= last; ++number) {
    const std::shared_ptr<const PageValues> page = pages_.get(number)->values;
    z.insert(z.end(), page->z.begin() + (number > 0 ? 1 : 0), page->z.end());
  }
  z.resize(last + 1);
  return z;
}

void OrbitReader::hold(size_t number, HeldPage& held) const {
  assert(number + 1 < orbit_.ends_.checkpoints.size());  // Points have left by the last checkpoint.
  held = {number, orbit_.pages_.get(number)};
}

}  // namespace plunge
