#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>

#include "kasteleyn/error.hpp"
#include "kasteleyn/model.hpp"
#include "model/lattice/lattice_graph.hpp"

namespace kasteleyn {
namespace {

using Rows = std::vector<std::span<const double>>;

/// A finite double as +-mantissa * 2^exponent.
struct Binary {
  explicit Binary(double value) {
    constexpr std::uint64_t hidden_bit = std::uint64_t{1} << 52;
    const auto bits = std::bit_cast<std::uint64_t>(value);
    const auto biased = static_cast<int>((bits >> 52) & 0x7ff);
    mantissa = (bits & (hidden_bit - 1)) | (biased == 0 ? 0 : hidden_bit);
    const int zeros = std::countr_zero(mantissa | (hidden_bit << 1));
    mantissa >>= zeros;
    exponent = std::max(biased, 1) - 1075 + zeros;
    sign = std::bit_cast<std::int64_t>(value) >> 63 | 1;
  }

  std::uint64_t mantissa;  ///< Odd, or 0.
  int exponent;
  std::int64_t sign;
};

/// The runs of entries that belong to bonds, in the order of the bonds.
Rows bond_rows(const model::SquareGrid& grid, std::span<const double> right, std::span<const double> down) {
  Rows rows;
  for (std::size_t y = 0; y < grid.height; ++y)
    rows.push_back(right.subspan(y * grid.width, grid.right_bonds_per_row()));
  for (std::size_t y = 0; y < grid.down_bond_rows(); ++y)
    rows.push_back(down.subspan(y * grid.width, grid.width));
  return rows;
}

void require_finite(const Rows& rows, std::size_t height) {
  for (std::size_t row = 0; row < rows.size(); ++row) {
    const auto bad = std::ranges::find_if(rows[row], [](double value) { return !std::isfinite(value); });
    if (bad == rows[row].end()) continue;
    throw InputError(fmt::format("the coupling in row {}, column {} of '{}' is {}; couplings must be finite",
                                 row % height, bad - rows[row].begin(), row < height ? "right" : "down",
                                 *bad));
  }
}

/// Sets the couplings and their unit without a Number for each. False if they are too far apart, or not
/// finite.
bool scale_doubles(const Rows& rows, model::Instance& instance) {
  constexpr int no_exponent = 1024;
  int twos = no_exponent;
  std::uint64_t largest_bits = 0;
  for (const auto row : rows) {
    for (const double value : row) {
      const Binary binary(value);
      twos = std::min(twos, binary.mantissa == 0 ? no_exponent : binary.exponent);
      largest_bits = std::max(largest_bits, std::bit_cast<std::uint64_t>(std::abs(value)));
    }
  }
  if (twos == no_exponent) twos = 0;
  const double largest = std::ldexp(std::bit_cast<double>(largest_bits), -twos);
  const model::BondId count = instance.graph->bond_count();
  const bool fits = largest * (count + 1.0) < static_cast<double>(model::max_total_coupling);
  if (!fits) return false;
  instance.unit = {1, twos, 0};
  instance.couplings = model::zero_couplings(count, static_cast<Int128>(largest));
  std::visit(
      [&]<class Coupling>(std::vector<Coupling>& couplings) {
        auto next = couplings.begin();
        for (const auto row : rows) {
          for (const double value : row) {
            const Binary binary(value);
            const int shift = binary.mantissa == 0 ? 0 : binary.exponent - twos;
            *next++ = static_cast<Coupling>(static_cast<std::int64_t>(binary.mantissa) * binary.sign)
                      << shift;
          }
        }
      },
      instance.couplings);
  return true;
}

}  // namespace

Model Model::from_arrays(std::uint32_t width, std::uint32_t height, std::span<const double> right,
                         std::span<const double> down, Boundary boundary) {
  const std::size_t sites = std::size_t{width} * height;
  if (right.size() != sites || down.size() != sites) {
    throw InputError(fmt::format(
        "a lattice of {} x {} needs {} entries in each array, but 'right' has {} and 'down' has {}", width,
        height, sites, right.size(), down.size()));
  }
  const Lattice lattice{.width = width, .height = height, .boundary = boundary};
  model::Instance instance = model::lattice_instance(lattice);
  const Rows rows = bond_rows(instance.graph->grid().value_or(model::SquareGrid{}), right, down);
  if (scale_doubles(rows, instance))
    return Model(std::make_shared<const model::Instance>(std::move(instance)));
  require_finite(rows, height);
  Terms terms;
  terms.spin_count = instance.graph->site_count();
  terms.lattice = lattice;
  for (const auto row : rows) {
    for (const double value : row) {
      const model::Bond bond = instance.graph->bond(static_cast<model::BondId>(terms.terms.size()));
      terms.terms.push_back({bond.from, bond.to, Number::from_double(value)});
    }
  }
  return from_terms(std::move(terms));
}

}  // namespace kasteleyn
