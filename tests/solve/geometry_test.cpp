#include <gtest/gtest.h>

#include <vector>

#include "kasteleyn/solve.hpp"

namespace kasteleyn {
namespace {

TEST(Geometry, TriangularAntiferromagnetHasMinusOnePerSpin) {
  for (const std::uint32_t size : {3U, 4U, 7U, 30U}) {
    const Family family{.lattice = {UnitCell::from_name("triangular"), size, size + 1},
                        .disorder = Disorder::from_string("pm:1")};
    EXPECT_EQ(solve(Model::from_family(family)).energy_per_spin, -1) << size;
  }
}

TEST(Geometry, FullyFrustratedSquareLatticeHasMinusOnePerSpin) {
  for (const std::uint32_t size : {2U, 4U, 6U, 32U}) {
    const std::vector<double> right(size * size, 1);
    std::vector<double> down = right;
    for (std::size_t site = 0; site < down.size(); site += 2) down[site] = -1;
    EXPECT_EQ(solve(Model::from_arrays(size, size, right, down, Boundary::extended)).energy_per_spin, -1)
        << size;
  }
}

}  // namespace
}  // namespace kasteleyn
