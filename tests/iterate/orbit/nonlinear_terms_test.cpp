#include <gtest/gtest.h>

#include <random>

#include "iterate/orbit/linear_span.h"
#include "iterate/orbit/orbit_page.h"

namespace plunge {
namespace {

using Wide = std::complex<long double>;

// Judges each BLA at the corners of the square that it holds for, by taking all of its steps. Returns the worst
// relative error with its terms, and without them.
std::pair<long double, long double> worst_errors(std::complex<double> c, int& judged) {
  const auto values = std::make_shared<PageValues>(PageValues{.z = {0}});
  while (values->z.size() < 600 && std::norm(values->z.back()) < 4)
    values->z.push_back(values->z.back() * values->z.back() + c);
  const BlaTable table = OrbitPage::build({}, values, 0, 0).table;
  long double with_terms = 0, without = 0;
  for (const Checkpoint& from : table.checkpoints) {
    for (int32_t i = from.shortest_bla; i >= 0; i = table.blas[i].longer, ++judged) {
      const Bla& bla = table.blas[i];
      const int64_t end = bla.target == kIdsPerPage ? values->steps() : table.checkpoints[bla.target].index;
      for (const Wide corner : {Wide(1, 1), Wide(1, -1), Wide(-1, 1), Wide(-1, -1)}) {
        const auto step = [&](Wide d, int64_t index) { return (2.0L * Wide(values->z[index]) + d) * d; };
        const Wide first = step(corner * static_cast<long double>(bla.radius.to_double()), from.index);
        Wide truth = first;
        for (int64_t index = from.index + 1; index < end; ++index) truth = step(truth, index);
        const Wide t = first * std::ldexp(1.0L, static_cast<int>(bla.term_exponent));
        const Wide linear = Wide(bla.a.as_complex().over(1)) * first;
        const Wide factor = 1.0L + t * (Wide(bla.terms[0]) + t * (Wide(bla.terms[1]) + t * Wide(bla.terms[2])));
        with_terms = std::max(with_terms, std::abs(linear * factor / truth - 1.0L));
        without = std::max(without, std::abs(linear / truth - 1.0L));
      }
    }
  }
  return {with_terms, without};
}

TEST(NonlinearTerms, KeepAWholeBlaWithinTheErrorOfOneLinearStep) {
  std::mt19937 random(11);
  std::uniform_real_distribution<double> nudge(-1e-4, 1e-4);
  int judged = 0;
  // Valleys, where many steps are about as far from linear as the worst; and the chaotic real axis.
  for (const std::complex<double> place :
       {std::complex(-0.75, 0.02), {0.2501, 0}, {-0.7436, 0.1318}, {-1.77, 0.005}, {-1.9, 0}}) {
    for (int trial = 0; trial < 8; ++trial) {
      const auto [with_terms, without] = worst_errors(place + nudge(random), judged);
      EXPECT_LT(with_terms, 1.25 * kLinearity) << place;
      EXPECT_GT(without, 1e5 * kLinearity) << place;
    }
  }
  EXPECT_GT(judged, 1000);
}

}  // namespace
}  // namespace plunge
