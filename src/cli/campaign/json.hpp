#pragma once

#include <string>

#include "kasteleyn/campaign.hpp"

/// One object each. NaN becomes null.
namespace kasteleyn::cli {

std::string json_text(const Report& report);
std::string json_text(const EnergyFit& fit);
std::string json_text(const WallFit& fit, const WallFitOptions& options);

}  // namespace kasteleyn::cli
