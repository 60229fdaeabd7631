#pragma once

#include <gmock/gmock.h>

#include <bit>
#include <string>
#include <vector>

#include "kasteleyn/campaign.hpp"
#include "kasteleyn/error.hpp"

namespace kasteleyn::campaign {

inline Campaign campaign_of(const std::vector<std::uint32_t>& sizes, std::uint64_t samples,
                            std::string_view disorder = "gaussian", Boundary boundary = Boundary::extended) {
  Campaign campaign;
  campaign.family.disorder = Disorder::from_string(disorder);
  campaign.family.lattice.boundary = boundary;
  for (const std::uint32_t size : sizes) campaign.sizes.push_back({size, size, samples, {}});
  return campaign;
}

inline CampaignOptions into(const std::filesystem::path& store, Shard shard = {}) {
  CampaignOptions options;
  options.store = store;
  options.shard = shard;
  options.threads = 2;
  return options;
}

/// Every field of a report, with real numbers as their bits.
inline std::vector<Record> bits_of(const Report& report) {
  std::vector<Record> records = to_records(report);
  for (Record& record : records) {
    for (auto& [name, value] : record) {
      if (const auto* real = std::get_if<double>(&value)) value = std::bit_cast<std::uint64_t>(*real);
    }
  }
  return records;
}

inline auto is_refused(const std::string& words) {
  return testing::ThrowsMessage<InputError>(testing::HasSubstr(words));
}

}  // namespace kasteleyn::campaign
