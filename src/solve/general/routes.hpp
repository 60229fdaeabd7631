#pragma once

#include <memory>
#include <optional>
#include <string_view>
#include <vector>

#include "transfer/obstacles/near_embedding.hpp"
#include "transfer/order/order.hpp"

// Times here are rough, in nanoseconds, and come from counts alone, so that each run makes the same choices.

namespace kasteleyn::solving {

/// For an order with this much work.
double transfer_time(model::SiteId site_count, double work);

/// Of one step in the search for a fixed boundary condition.
constexpr double search_step_time(std::size_t bond_count) {
  return 3000 + (10 * static_cast<double>(bond_count));
}

/// Keeps the order of the last graph, which is that of the next sample too.
class OrderCache {
 public:
  std::shared_ptr<const transfer::Order> order_of(const transfer::Network& network);

 private:
  transfer::Network graph_;
  std::shared_ptr<const transfer::Order> order_;
};

/// How to solve a block: from its embedding if it has one, and by the transfer matrix if it has an order.
/// With both, the search gets part of the time that the transfer matrix would take, and then gives way.
struct Route {
  std::shared_ptr<const transfer::Order> order;
  std::optional<transfer::NearEmbedding> embedding;
  double time = 0;  ///< Without any search.
};

/// Throws UnsolvableError, which names the `obstacle` to an embedding, if there is no way, and
/// transfer::Stopped.
Route choose_route(const transfer::Network& block, std::string_view obstacle, OrderCache& orders,
                   const base::Control& control);

}  // namespace kasteleyn::solving
