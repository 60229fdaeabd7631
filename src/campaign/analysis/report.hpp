#pragma once

#include "campaign/ledger/ledger.hpp"
#include "kasteleyn/campaign.hpp"

namespace kasteleyn::campaign {

/// The run of one shard needs no warning that the others are missing.
Report make_report(const Book& book, bool expects_all_shards = true);

}  // namespace kasteleyn::campaign
