#include "model/sampler.hpp"

#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <set>

#include "kasteleyn/error.hpp"
#include "model/random/half_normal.hpp"

namespace kasteleyn::model {
namespace {

using testing::ElementsAre;

Family family_of(std::uint32_t width, std::uint32_t height, std::string_view disorder, double dilution = 0) {
  return {.lattice = {.width = width, .height = height},
          .disorder = Disorder::from_string(disorder, dilution)};
}

std::vector<std::int64_t> drawn(const Family& family, std::uint64_t index = 0, unsigned threads = 1) {
  Sampler sampler(family);
  return std::visit(
      [](const auto& values) { return std::vector<std::int64_t>(values.begin(), values.end()); },
      sampler.draw(index, threads).couplings);
}

std::uint64_t checksum(const std::vector<std::int64_t>& values) {
  std::uint64_t sum = 0;
  for (const std::int64_t value : values) sum = (sum * 1'000'003) + static_cast<std::uint64_t>(value);
  return sum;
}

double share(const std::vector<std::int64_t>& values, const auto& predicate) {
  return static_cast<double>(std::ranges::count_if(values, predicate)) / static_cast<double>(values.size());
}

TEST(Philox, BatchesEqualTheLibrarysBlocks) {
  const PhiloxKey key = {0xdeadbeef, 0xfffffff0};
  std::vector<std::uint32_t> words(5 * philox_batch_words);
  fill_philox({0xfffffff5, 1, 0x80000000, 0xffffffff}, key, words);
  for (std::uint32_t k = 0; k < words.size(); ++k) {
    ASSERT_EQ(words[k], philox({0xfffffff5 + (k / 4), 1, 0x80000000, 0xffffffff}, key)[k % 4]) << k;
  }
}

// These values come from a separate program that follows docs/models.md. They must never change.
TEST(Stream, FollowsItsDefinition) {
  EXPECT_THAT(drawn(family_of(2, 2, "gaussian")),
              ElementsAre(8091938, -3132475, 12727443, 4520271, -3313497, 8673550, -1240491, -14156152));
  EXPECT_EQ(drawn(family_of(3, 2, "pm")),
            (std::vector<std::int64_t>{1, -1, 1, -1, -1, -1, 1, 1, -1, -1, 1, -1}));
  EXPECT_THAT(drawn({{.width = 3, .height = 2, .boundary = Boundary::cylinder},
                     Disorder::from_string("pm:0.25", 0.3),
                     7},
                    5),
              ElementsAre(0, 0, -1, 0, 1, 0, -1, 0, 1));
  EXPECT_THAT(
      drawn({{UnitCell::from_name("kagome"), 1, 1}, Disorder::from_string("uniform:-1,3"), (1ULL << 40) + 3},
            (1ULL << 33) + 1),
      ElementsAre(11941432, 24282164, 1716127, 19713233, 20811531, 19869357));
}

// Long enough to hold values from beyond the table. These must never change either.
TEST(Stream, IsPinnedAtLengthOnAnyNumberOfThreads) {
  for (const unsigned threads : {1U, 3U}) {
    const std::vector<std::int64_t> gaussian = drawn(family_of(1001, 1003, "gaussian"), 3, threads);
    EXPECT_GT(share(gaussian, [](std::int64_t value) { return std::abs(value) > 49'100'000; }), 0);
    EXPECT_EQ(checksum(gaussian), 2445625118432213254U);
    EXPECT_EQ(checksum(drawn(family_of(401, 403, "gaussian:0.5,1000"), 3, threads)), 12294505160136466856U);
    EXPECT_EQ(checksum(drawn(family_of(401, 403, "pm", 0.1), 3, threads)), 2525622837750584574U);
    EXPECT_EQ(checksum(drawn(family_of(401, 403, "uniform"), 3, threads)), 10816085226481224108U);
  }
}

TEST(Stream, DiffersWithEverythingButTheTwist) {
  const Family base = family_of(8, 8, "gaussian");
  std::vector<Family> families = {base, family_of(9, 8, "gaussian"), family_of(8, 9, "gaussian"),
                                  family_of(8, 8, "gaussian:0,2"), family_of(8, 8, "gaussian", 1e-9)};
  families.emplace_back(base).seed = 2;
  families.emplace_back(base).seed = (1ULL << 32) + 1;
  families.emplace_back(base).lattice.boundary = Boundary::open;
  families.emplace_back(base).lattice.boundary = Boundary::cylinder;
  families.emplace_back(base).lattice.cell = UnitCell::from_name("triangular");
  std::set<std::vector<bool>> signs;
  for (const Family& family : families) {
    for (const std::uint64_t index : {0ULL, 1ULL, 1ULL << 32}) {
      std::vector<bool> pattern;
      for (const std::int64_t value : drawn(family, index)) pattern.push_back(value < 0);
      pattern.resize(100);
      EXPECT_TRUE(signs.insert(pattern).second);
    }
  }
  Family twisted = base;
  twisted.lattice.boundary = Boundary::anti_xy;
  EXPECT_EQ(drawn(twisted), drawn(base));
}

TEST(Sampler, ReusesItsMemoryAndTakesTheNarrowestType) {
  Sampler sampler(family_of(7, 5, "gaussian"));
  const auto& couplings = std::get<std::vector<std::int32_t>>(sampler.draw(0).couplings);
  const std::vector<std::int32_t> first = couplings;
  const std::int32_t* memory = couplings.data();
  EXPECT_NE(std::get<0>(sampler.draw(1).couplings), first);
  EXPECT_EQ(std::get<0>(sampler.draw(0).couplings), first);
  EXPECT_EQ(couplings.data(), memory);
  EXPECT_EQ(Sampler(family_of(2, 2, "gaussian:0,24")).draw(0).couplings.index(), 1U);
  EXPECT_EQ(Sampler(family_of(2, 2, "uniform:-300,-299")).draw(0).couplings.index(), 1U);
}

TEST(Sampler, DrawsTheStatedDistributions) {
  const double tolerance = 4 * 0.5 / std::sqrt(2 * 300 * 300);
  const auto gaussian = drawn(family_of(300, 300, "gaussian:1,2"));
  const auto uniform = drawn(family_of(300, 300, "uniform:-4,6"));
  for (const double x : {-3.0, -1.0, 0.0, 0.5, 2.0, 5.0}) {
    const auto below = [x](std::int64_t value) { return static_cast<double>(value) < x * 1e7; };
    EXPECT_NEAR(share(gaussian, below), std::erfc((1 - x) / 2 / std::numbers::sqrt2) / 2, tolerance);
    EXPECT_NEAR(share(uniform, below), (x + 4) / 10, tolerance);
  }
  for (const double p : {0.0, 0.1, 0.5, 1.0}) {
    const auto signs = drawn(family_of(300, 300, "pm:" + std::to_string(p), 0.2));
    EXPECT_NEAR(share(signs, [](std::int64_t value) { return value == -1; }), 0.8 * p, tolerance);
    EXPECT_NEAR(share(signs, [](std::int64_t value) { return value == 1; }), 0.8 * (1 - p), tolerance);
  }
}

/// The error of x as the quantile of a tail, by the standard library's functions.
double quantile_error(double x, double tail) {
  const double density = std::sqrt(2 / std::numbers::pi) * std::exp(-x * x / 2);
  return (tail - std::erfc(x / std::numbers::sqrt2)) / density;
}

TEST(HalfNormal, QuantilesAreAccurateAndUnbiased) {
  for (int bits = 0; bits <= 64; ++bits) {
    const double tail = std::ldexp(1, -bits);
    EXPECT_NEAR(quantile_error(half_normal_quantile(tail), tail), 0, 1e-12) << bits;
  }
  EXPECT_LT(half_normal_quantile(0x1p-64), HalfNormalTable::largest_quantile);
  const HalfNormalTable& table = HalfNormalTable::get();
  double worst = 0;
  double bias = 0;
  for (std::uint32_t rank = HalfNormalTable::lowest_rank; rank < 1U << 31;) {
    const std::uint32_t stride = 1 + (rank >> 13);
    const double error = quantile_error(table.at(rank), (rank + 0.5) * 0x1p-31);
    worst = std::max(worst, std::abs(error));
    bias += error * stride * 0x1p-31;
    rank += stride;
  }
  EXPECT_LT(worst, 1e-8);
  EXPECT_LT(std::abs(bias), 1e-10);
}

TEST(HalfNormal, BatchesEqualSingleValuesToTheLastBit) {
  std::vector<std::uint32_t> words(32 * philox_batch_words);
  fill_philox({}, {}, words);
  for (std::size_t k = 0; k < words.size(); ++k) words[k] >>= k % 24;
  words.pop_back();
  std::vector<double> deviates(words.size());
  const HalfNormalTable& table = HalfNormalTable::get();
  table.to_deviates(words, deviates);
  for (std::size_t k = 0; k < words.size(); ++k) {
    const double size = table.at(std::max(words[k] / 2, HalfNormalTable::lowest_rank));
    ASSERT_EQ(deviates[k], words[k] % 2 == 0 ? size : -size) << k;
  }
}

TEST(Disorder, ReadsWhatItWritesAndRefusesTheRest) {
  for (const char* text :
       {"gaussian", "gaussian:0.1,2.5", "pm", "pm:0.11", "uniform", "uniform:0,1", "gaussian:1e-05,0"}) {
    EXPECT_EQ(Disorder::from_string(text).to_string(), text);
  }
  EXPECT_EQ(Disorder::from_string("gaussian:-0,1.0").to_string(), "gaussian");
  for (const char* text :
       {"", "normal", "gaussian:", "gaussian:1", "gaussian:0,1,2", "gaussian:0,-1", "gaussian:nan,1",
        "gaussian:0,1e-9", "gaussian:1e7,1", "pm:1.5", "pm:0.5,", "uniform:1,0"}) {
    EXPECT_THROW(Disorder::from_string(text), InputError) << text;
  }
  EXPECT_THROW(Disorder::from_string("pm", 1.1), InputError);
  EXPECT_THROW(Sampler({{.width = 2, .height = 2}, {.sigma = NAN}}), InputError);
}

}  // namespace
}  // namespace kasteleyn::model
