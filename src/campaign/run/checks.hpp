#pragma once

#include "campaign/ledger/ledger.hpp"
#include "kasteleyn/campaign.hpp"

/// Each of these throws InputError for a run that must not start.
namespace kasteleyn::campaign {

void check_request(const Campaign& campaign, const CampaignOptions& options);
/// That the run may continue what its store holds.
void check_continues(const Book& stored, const Campaign& campaign, const CampaignOptions& options);

/// The threads that were asked for, or by default as many as there are cores and memory for.
unsigned affordable_threads(const Campaign& campaign, unsigned asked);

}  // namespace kasteleyn::campaign
