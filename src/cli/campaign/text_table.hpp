#pragma once

#include <string>
#include <vector>

#include "kasteleyn/campaign.hpp"

namespace kasteleyn::cli {

/// With two digits of error in brackets, such as "-1.3149005(36)".
std::string with_error(Estimate estimate);

using TextTable = std::vector<std::vector<std::string>>;  ///< The header, then the rows.

/// After an empty line, with each column aligned to the right.
void print_table(const TextTable& table);

}  // namespace kasteleyn::cli
