#include "model/limits.hpp"

#include <fmt/format.h>

#include "kasteleyn/error.hpp"
#include "kasteleyn/model.hpp"

namespace kasteleyn::model {

void require_within_limits(double spins, double bonds, std::string_view what) {
  // By Euler's formula, there are about as many faces as bonds less spins.
  if (spins <= max_spin_count && bonds <= max_bond_count && bonds - spins <= max_face_count) return;
  throw UnsolvableError(
      fmt::format("{} has {:.0f} spins and {:.0f} bonds, and would need at least {:.0f} GB of memory; "
                  "the limits are {} spins, {} bonds and {} plaquettes",
                  what, spins, bonds, spins * torus_bytes_per_site / 1e9, max_spin_count, max_bond_count,
                  max_face_count));
}

}  // namespace kasteleyn::model
