#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <type_traits>

#include "kasteleyn/error.hpp"
#include "kasteleyn/model.hpp"
#include "model/lattice/lattice_graph.hpp"

namespace kasteleyn {
namespace {

using Rows = std::vector<std::span<const double>>;

/// Magnitudes compare as these do, with NaN above all.
std::uint64_t bits_of(double size) {
  return std::bit_cast<std::uint64_t>(size);
}

/// The largest power of two that divides a magnitude, or 0 for 0.
double lowest_bit(double size) {
  constexpr std::uint64_t fraction = (std::uint64_t{1} << 52) - 1;
  const std::uint64_t bits = bits_of(size);
  return size - std::bit_cast<double>((bits & fraction) == 0 ? 0 : bits & (bits - 1));
}

/// Of a whole number that fits. Two halves are quicker than the compiler's conversion to 128 bits.
template <class Integer>
Integer to_integer(double whole) {
  if constexpr (std::is_same_v<Integer, Int128>) {
    const auto high = static_cast<std::int64_t>(whole * 0x1p-62);
    return (Int128{high} << 62) + static_cast<std::int64_t>(whole - (static_cast<double>(high) * 0x1p62));
  }
  return static_cast<Integer>(whole);
}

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
  std::uint64_t largest_bits = 0;
  std::uint64_t below_unit_bits = ~std::uint64_t{0};  // Less 1, so that a 0 wraps round and is passed over.
  for (const auto row : rows) {
    for (const double value : row) {
      largest_bits = std::max(largest_bits, bits_of(std::abs(value)));
      below_unit_bits = std::min(below_unit_bits, bits_of(lowest_bit(std::abs(value))) - 1);
    }
  }
  const double unit = largest_bits == 0 ? 1 : std::bit_cast<double>(below_unit_bits + 1);
  const double factor = 1 / unit;
  const double largest = std::bit_cast<double>(largest_bits) * factor;
  const model::BondId count = instance.graph->bond_count();
  const bool fits = largest * (count + 1.0) < static_cast<double>(model::max_total_coupling);
  if (!fits) return false;
  instance.unit = Number::from_double(unit);
  model::allocate_couplings(instance, static_cast<Int128>(largest));
  std::visit(
      [&]<class Coupling>(std::vector<Coupling>& couplings) {
        auto next = couplings.begin();
        for (const auto row : rows) {
          for (const double value : row) *next++ = to_integer<Coupling>(value * factor);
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
