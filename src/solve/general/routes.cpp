#include "solve/general/routes.hpp"

#include <algorithm>

#include "transfer/reach.hpp"

namespace kasteleyn::solving {
namespace {

constexpr double time_per_entry = 0.4;
constexpr double time_per_step = 1500;
constexpr double matching_time_per_bond = 150;

/// Looking for an embedding takes about this long.
double embedding_time(const transfer::Network& network) {
  return 1e8 + (3000 * static_cast<double>(network.edges.size()));
}

bool needs_no_search(const transfer::NearEmbedding& embedding) {
  return embedding.left_out_count() == 0 && !embedding.graph->is_torus();
}

}  // namespace

double transfer_time(model::SiteId site_count, double work) {
  return (time_per_entry * work) + (time_per_step * site_count);
}

std::shared_ptr<const transfer::Order> OrderCache::order_of(const transfer::Network& network) {
  const auto same = [](const model::Edge& a, const model::Edge& b) { return a.a == b.a && a.b == b.b; };
  if (!order_ || graph_.site_count != network.site_count || graph_.anchor != network.anchor ||
      !std::ranges::equal(graph_.edges, network.edges, same)) {
    order_ = std::make_shared<const transfer::Order>(transfer::find_order(network));
    graph_ = {network.site_count, network.edges, {}, network.anchor};
  }
  return order_;
}

Route choose_route(const transfer::Network& block, std::string_view obstacle, OrderCache& orders,
                   const base::Control& control) {
  Route route;
  route.order = orders.order_of(block);
  route.time = transfer_time(block.site_count, route.order->work);
  if (route.time < embedding_time(block) && transfer::can_eliminate(block, *route.order)) return route;

  route.embedding = transfer::find_near_embedding(block, control);
  const bool fits = transfer::can_eliminate(block, *route.order);
  if (!route.embedding) {
    if (!fits) transfer::refuse_ground_state(block, *route.order, obstacle);
    return route;
  }
  const double matching_time =
      matching_time_per_bond * static_cast<double>(block.edges.size()) * route.embedding->choice_count();
  if (fits && route.time < matching_time) {
    route.embedding.reset();
  } else if (!fits || needs_no_search(*route.embedding)) {
    route.order.reset();
    route.time = matching_time;
  }
  return route;
}

}  // namespace kasteleyn::solving
