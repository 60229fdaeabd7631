#pragma once

#include "kasteleyn/disorder.hpp"

namespace kasteleyn::model {

/// Throws InputError for a parameter out of range.
void validate(const Disorder& disorder);

}  // namespace kasteleyn::model
