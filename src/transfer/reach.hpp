#pragma once

#include <string_view>

#include "transfer/network.hpp"
#include "transfer/order/order.hpp"

namespace kasteleyn::transfer {

/// Whether the tables for a ground state fit in memory.
bool can_eliminate(const Network& network, const Order& order);

// These throw UnsolvableError with the order's width, the memory that it would take, and what would help.
// `obstacle` says why the graph has no embedding; it is empty if the transfer matrix was asked for by name.

[[noreturn]] void refuse_ground_state(const Network& network, const Order& order, std::string_view obstacle);

/// `bytes` matters for a usable order only.
[[noreturn]] void refuse_sum(const Order& order, double bytes, std::string_view obstacle);

}  // namespace kasteleyn::transfer
