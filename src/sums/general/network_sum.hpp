#pragma once

#include <gmpxx.h>

#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <string_view>

#include "sums/mixture.hpp"
#include "transfer/network.hpp"
#include "transfer/obstacles/near_embedding.hpp"
#include "transfer/order/order.hpp"
#include "transfer/reduce/blocks.hpp"

namespace kasteleyn::sums {

/// The number of states of each energy.
using Spectrum = std::map<Int128, mpz_class>;

/// A sum over all states of a network, the anchor's two values included.
class NetworkSum {
 public:
  NetworkSum() = default;
  NetworkSum(const NetworkSum&) = delete;
  NetworkSum& operator=(const NetworkSum&) = delete;
  virtual ~NetworkSum() = default;

  virtual Totals sum(double rate, const Question& question, const base::Control& control) = 0;
  virtual Spectrum lowest_levels(std::uint64_t count, const base::Control& control) = 0;
};

/// The order must be usable.
std::unique_ptr<NetworkSum> sum_by_transfer(transfer::Network network,
                                            std::shared_ptr<const transfer::Order> order);

/// By Pfaffians for each choice of the spins and bonds in the way. The embedding must have ways round these.
std::unique_ptr<NetworkSum> sum_by_holding(transfer::Network network, transfer::NearEmbedding embedding,
                                           Workspace& workspace);

/// From a sum for each block of a network. Its loops are in none.
std::unique_ptr<NetworkSum> sum_by_blocks(transfer::Network network, std::vector<transfer::Part> blocks,
                                          std::vector<std::unique_ptr<NetworkSum>> sums);

/// Drops all but the lowest.
inline void keep_lowest(Spectrum& spectrum, std::uint64_t count) {
  while (spectrum.size() > count) spectrum.erase(std::prev(spectrum.end()));
}

}  // namespace kasteleyn::sums
