#include "iterate/orbit/orbit_builder.h"

#include "core/base/bytes.h"
#include "iterate/orbit/minibrot.h"
#include "iterate/sampler/oracle.h"
#include "support/memory_store.h"

namespace plunge {
namespace {

constexpr auto kFromZero = OrbitBuilder::Start::kCriticalPoint;
// Just outside the cusp, the orbit takes pi x 10^15 steps to escape.
const Point kBesideCusp = point("0.250000000000000000000000000001", "0");

// The orbit of zero under z^2 + c, at one precision throughout.
struct PlainOrbit {
  PlainOrbit(const Point& anchor, int64_t bits) : c(anchor.to_big(bits)), z{Big(bits), Big(bits)} {}

  ComplexExp step() {
    z.raise(2);
    mpfr_add(z.x.get(), z.x.get(), c.re.get(), MPFR_RNDN);
    mpfr_add(z.y.get(), z.y.get(), c.im.get(), MPFR_RNDN);
    return {z.x.to_floatexp(), z.y.to_floatexp()};
  }

  BigComplex c;
  PlainIteration z;
};

// Walks from checkpoint to checkpoint. Each value must be the true one but for its rounding to doubles.
void expect_true_values(const ReferenceOrbit& orbit, const Point& anchor, int64_t bits) {
  PlainOrbit plain(anchor, bits);
  OrbitReader reader(orbit);
  for (size_t id = 0; reader.checkpoint(id).index < orbit.length();) {
    const Move move = reader.step_from(id);
    for (int64_t i = 1; i <= move.steps(); ++i) {
      const ComplexExp truth = plain.step();
      const ComplexExp value = i == move.steps() ? move.to.z : ComplexExp{move.z[i].real(), move.z[i].imag()};
      // The last is so close a pass that only its distance from the view's points has meaning.
      const double tolerance = i == move.steps() && move.ends_orbit ? 0x1p-24 : 0x1p-51;
      ASSERT_LE(abs(value - truth), abs(truth) * tolerance) << "index " << move.from.index + i;
    }
    id = move.to_id;
  }
}

TEST(OrbitBuilder, EndsAfterOnePeriodAndAgreesWithMpfr) {
  // With so little memory nearly every page is dropped, and built again from its waypoint.
  OrbitBuilder builder({}, kSeahorse, floatexp("3e-32"), kFromZero, {.memory = 400'000});
  builder.extend(kLargestDwell, {});
  EXPECT_EQ(builder.orbit().length(), 8007);
  EXPECT_EQ(builder.first_hazard(), INT64_MAX);
  expect_true_values(builder.orbit(), kSeahorse, 400);
  OrbitBuilder roomy({}, kSeahorse, floatexp("3e-32"), kFromZero, {});
  roomy.extend(kLargestDwell, {});
  EXPECT_TRUE(builder.orbit().values(8007) == roomy.orbit().values(8007));
}

TEST(OrbitBuilder, EndsASettledOrbitAtItsClosestPass) {
  const Minibrot minibrot = find_minibrot({}, View::at(kSeahorse, floatexp("1e-30")), {1, 1}, 9000, 0, {}).value();
  for (const double share : {1e-12, 1e-3, 0.03}) {
    const Point within = minibrot.center.moved({minibrot.radius * share, 0}, minibrot.radius * 1e-20);
    OrbitBuilder builder({}, within, floatexp("1e-60"), kFromZero, {});
    builder.extend(kLargestDwell, {});
    EXPECT_EQ(builder.orbit().length() % minibrot.period, 0) << share;
    EXPECT_LT(builder.first_hazard(), builder.orbit().length());
  }
}

TEST(OrbitBuilder, TapersThroughPassesThatUnderflowADouble) {
  const Minibrot deep = find_minibrot({}, View::at(point("0", "1"), floatexp("1e-350")), {1, 1}, 2000, 0, {}).value();
  // The orbit of the copy's own largest minibrot passes the first one's nucleus twice.
  const Minibrot inner = find_minibrot({}, View::at(deep.center, deep.radius), {1, 1}, 4000, 1, {}).value();
  ASSERT_EQ(inner.period, 3 * deep.period);
  OrbitBuilder builder({}, inner.center, inner.radius / 256, kFromZero, {});
  builder.extend(kLargestDwell, {});
  EXPECT_EQ(builder.orbit().length(), inner.period);
  expect_true_values(builder.orbit(), inner.center, 4000);
  const Square square({}, View::at(inner.center, inner.radius), 20 * inner.period);
  for (const int corner : {0, Square::kSide * Square::kSide - 1}) {
    ASSERT_TRUE(std::isfinite(square.counts[corner]));
    EXPECT_NEAR(square.counts[corner], square.oracle(corner), 0.01);
  }
}

TEST(OrbitBuilder, TakesFarLessMemoryThanItsValues) {
  OrbitBuilder builder({}, kBesideCusp, floatexp("1e-40"), kFromZero, {.memory = 16 << 20});
  builder.extend(4'000'000, {});
  EXPECT_LT(builder.bytes(), builder.orbit().length() / 2);
}

TEST(OrbitBuilder, ResumesFromItsStore) {
  for (const char* radius : {"1e-40", "1e-1000"}) {  // Pages keep their waypoints, or their values.
    const int64_t length = floatexp(radius) > 1e-100 ? 4'000'000 : 120'000;
    MemoryStore store;
    OrbitBuilder first({}, kBesideCusp, floatexp(radius), kFromZero, {.store = &store});
    OrbitBuilder resumed({}, kBesideCusp, floatexp(radius), kFromZero, {.store = &store});
    first.extend(length, {});
    resumed.extend(length + 10'000, {});
    EXPECT_GT(store.hits, 0);
    first.extend(length + 10'000, {});
    const auto last_values = [length](const OrbitBuilder& builder) {
      OrbitReader reader(builder.orbit());
      std::vector<std::complex<double>> z;
      size_t id = 0;
      while (reader.checkpoint(id).index < length - 50'000) id += kIdsPerPage;
      for (; reader.checkpoint(id).index < length + 10'000; id = reader.step_from(id).to_id)
        z.push_back(reader.step_from(id).z[1]);
      return z;
    };
    EXPECT_TRUE(last_values(resumed) == last_values(first));
  }
}

TEST(OrbitBuilder, ReadsTheChunksOfRelease1AndGoesOnFromThem) {
  constexpr int64_t kBits = 255, kChunk = 8192, kFirstStored = 16, kChunks = 18;
  const FloatExp deepest(1, -136);
  MemoryStore store;
  PlainOrbit plain(kBesideCusp, kBits);
  for (int64_t chunk = 0; chunk < kChunks; ++chunk) {
    ByteWriter writer;
    writer.put(uint32_t{kChunk});
    for (int64_t i = 0; i < kChunk; ++i) writer.put(plain.step());
    writer.put_text(plain.z.x.to_hex());
    writer.put_text(plain.z.y.to_hex());
    const Digest orbit = digest_of("orbit", 1, Formula(), kBesideCusp, deepest, 0);
    if (chunk >= kFirstStored) store.put(digest_of(orbit, chunk), writer.bytes(), 0);
  }
  OrbitBuilder builder({}, kBesideCusp, deepest, kFromZero, {.store = &store});
  builder.extend((kChunks + 1) * kChunk, {});
  EXPECT_GE(store.hits, kChunks - kFirstStored);
  expect_true_values(builder.orbit(), kBesideCusp, kBits);
}

TEST(OrbitBuilder, IsRefusedOnlyOnceItHasFilledItsMemory) {
  OrbitBuilder builder({}, kBesideCusp, floatexp("1e-40"), kFromZero, {.memory = 1 << 20});
  builder.extend(1'000'000, {});
  try {
    builder.extend(int64_t{1} << 36, {});
    FAIL();
  } catch (const std::runtime_error& error) {
    EXPECT_GT(builder.bytes(), 3 << 18);
    EXPECT_NE(std::string(error.what()).find("filled the 1 MiB"), std::string::npos) << error.what();
    EXPECT_NE(std::string(error.what()).find(" MiB more"), std::string::npos) << error.what();
  }
}

TEST(OrbitBuilder, ReportsProgressAndStops) {
  std::stop_source source;
  OrbitBuilder builder({}, kBesideCusp, floatexp("1e-1000"), kFromZero, {});
  const Task task{source.get_token(), [&source](std::string_view, double) { source.request_stop(); }};
  EXPECT_THROW(builder.extend(10'000'000, task), Cancelled);
  EXPECT_LT(builder.orbit().length(), 100'000);
}

// At this depth one page takes a second.
TEST(OrbitBuilder, ReportsProgressWithinAPageOfDearSteps) {
  std::stop_source source;
  OrbitBuilder builder({}, kBesideCusp, floatexp("1e-30000"), kFromZero, {});
  const Task task{source.get_token(), [&source](std::string_view, double share) {
                    if (share > 0) source.request_stop();
                  }};
  EXPECT_THROW(builder.extend(1000, task), Cancelled);
  EXPECT_EQ(builder.orbit().length(), 0);
}

}  // namespace
}  // namespace plunge
