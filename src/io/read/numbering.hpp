#pragma once

#include "io/errors.hpp"
#include "io/read/listing.hpp"

namespace kasteleyn::io {

/// Decides which spins there are, checks them against the header, and replaces the keys in the terms by spin
/// numbers. Integer labels come first, in ascending order, and then names, in order of appearance.
void number_spins(Listing& listing, const Warn& warn);

}  // namespace kasteleyn::io
