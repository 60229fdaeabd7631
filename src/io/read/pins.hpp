#pragma once

#include <span>

#include "kasteleyn/io.hpp"

namespace kasteleyn::io {

/// Throws InputError for a label that no spin has.
void add_pins(Terms& terms, std::span<const LabelledPin> pins);

}  // namespace kasteleyn::io
