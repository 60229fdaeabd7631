#pragma once

#include "io/errors.hpp"
#include "io/read/listing.hpp"
#include "kasteleyn/io.hpp"

namespace kasteleyn::io {

/// Refuses, warns of, or removes repeated pairs, in a listing whose spins are numbered. The repeats that
/// remain add up. Removing any leaves the listing without its lines.
void settle_duplicates(Listing& listing, Duplicates policy, const Warn& warn);

}  // namespace kasteleyn::io
