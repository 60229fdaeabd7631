#include "transfer/reach.hpp"

#include <fmt/format.h>

#include <cmath>
#include <string>

#include "base/memory.hpp"
#include "kasteleyn/error.hpp"
#include "transfer/elimination.hpp"
#include "transfer/obstacles/holding.hpp"
#include "transfer/obstacles/near_embedding.hpp"

namespace kasteleyn::transfer {
namespace {

std::string bytes_in_words(double log2_bytes) {
  const double digits = log2_bytes * std::log10(2);
  if (digits >= 15) return fmt::format("10^{:.0f} bytes", std::floor(digits));
  const double gigabytes = std::pow(10, digits - 9);
  if (gigabytes < 1) return fmt::format("{:.0f} MB", 1000 * gigabytes);
  return gigabytes < 1000 ? fmt::format("{:.1f} GB", gigabytes) : fmt::format("{:.1f} TB", gigabytes / 1000);
}

[[noreturn]] void refuse_order(const Order& order, double bytes, std::string_view obstacle,
                               std::string_view exceptions) {
  constexpr double log2_bytes_per_entry = 4;
  const double needed = order.is_usable() ? std::log2(bytes) : order.width + log2_bytes_per_entry;
  const double available = std::log2(static_cast<double>(base::available_memory()) + 1);
  const std::string width = fmt::format(
      "narrowest order found for the transfer matrix has width {}, which would take about {} of memory; the "
      "{} "
      "available allow a width of about {:.0f}",
      order.width, bytes_in_words(needed), bytes_in_words(available),
      std::max(0.0, std::floor(order.width + available - needed)));
  if (obstacle.empty())
    throw UnsolvableError(fmt::format("the {}. Try --method auto, or a narrower sample", width));
  throw UnsolvableError(
      fmt::format("this model cannot be solved exactly here: {}. The {}. What would help: a narrower sample, "
                  "or a planar one with "
                  "its fields and pins round one face, or a torus with none; {}",
                  obstacle, width, exceptions));
}

}  // namespace

bool can_eliminate(const Network& network, const Order& order) {
  constexpr unsigned always_fits = 16;
  return order.width <= always_fits ||
         (order.is_usable() && Elimination{network, order, {}}.ground_state_bytes() <=
                                   static_cast<double>(base::available_memory()));
}

void refuse_ground_state(const Network& network, const Order& order, std::string_view obstacle) {
  refuse_order(
      order, order.is_usable() ? Elimination{network, order, {}}.ground_state_bytes() : 0, obstacle,
      fmt::format("solve also takes up to {} fields, pins or crossing bonds elsewhere", most_in_the_way));
}

void refuse_sum(const Order& order, double bytes, std::string_view obstacle) {
  refuse_order(order, bytes, obstacle,
               fmt::format("thermal and count also take up to {} fields, pins or crossing bonds elsewhere",
                           most_in_a_sums_way));
}

}  // namespace kasteleyn::transfer
