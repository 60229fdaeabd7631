#pragma once

#include "campaign/ledger/ledger.hpp"
#include "kasteleyn/campaign.hpp"

namespace kasteleyn::campaign {

Report make_report(const Book& book);

}  // namespace kasteleyn::campaign
