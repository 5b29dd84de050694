#include "iterate/opencl/self_test.h"

#include <fmt/format.h>

#include "iterate/fractal/formula.h"

namespace plunge::opencl {
namespace {

constexpr int kTestPoints = 64, kTestSteps = 8;
// Sound arithmetic errs by a hundredth of this or less, and single floats by ten thousand times as much.
constexpr double kMostTestError = 0x1p-36;

// Inside the main cardioid, where rounding errors die away.
std::complex<double> test_point(int number) { return std::polar(0.2, number + 0.5); }

}  // namespace

void run_self_test(JobQueue& jobs, Arithmetic arithmetic) {
  const NumberEncoding encoding(arithmetic);
  const FormulaLines lines = Formula().lines();
  const ReferenceOrbit zeros(std::vector<std::complex<double>>(2 * kTestSteps + 1), kTestSteps);
  const OrbitSet set{.id = Digest::of("self-test"), .lines = &lines, .orbits = {&zeros, &zeros}};
  PointJob job{.orbits = &set};
  job.header.dwell = kTestSteps;
  job.header.phases = 1;
  job.header.most_work = UINT32_MAX;
  for (int i = 0; i < kTestPoints; ++i)
    job.seeds.push_back({encoding.real(test_point(i).real()), encoding.real(test_point(i).imag())});

  for (const int64_t least_narrow : {INT64_MIN, INT64_MAX}) {
    job.header.least_narrow = least_narrow;
    jobs.run(job);
    for (int i = 0; i < kTestPoints; ++i) {
      std::complex<double> z = 0;
      for (int step = 0; step < kTestSteps; ++step) z = z * z + test_point(i);
      const double error = std::abs(encoding.value(job.outcomes[i].z, 0) / z - 1.0);
      if (job.outcomes[i].steps == kTestSteps && error < kMostTestError) continue;
      throw OpenClError(fmt::format("it failed the self-test in {}, with an error of {:.1e} where {:.1e} is allowed",
                                    name_of(arithmetic), error, kMostTestError));
    }
  }
}

}  // namespace plunge::opencl
