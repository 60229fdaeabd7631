#include "campaign/analysis/report.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <tuple>

#include "campaign/analysis/estimator.hpp"

namespace kasteleyn::campaign {
namespace {

/// The error is propagated to first order from the covariances of M^2 and M^4.
Estimate binder_cumulant(const Sums& sums) {
  const auto count = static_cast<double>(sums.count);
  const Int256& second = sums[Tally::spin_sum2];
  const Int256& fourth = sums[Tally::spin_sum4];
  const double m2 = second.to_double() / count;
  const double m4 = fourth.to_double() / count;
  const double by_m2 = m4 / (m2 * m2 * m2);
  const double by_m4 = -0.5 / (m2 * m2);
  const double variance =
      (by_m2 * by_m2 * covariance(sums.count, second, second, fourth)) +
      (2 * by_m2 * by_m4 * covariance(sums.count, second, fourth, sums[Tally::spin_sum6])) +
      (by_m4 * by_m4 * covariance(sums.count, fourth, fourth, sums[Tally::spin_sum8]));
  return {1.5 + (by_m4 * m4), std::sqrt(std::abs(variance) / count)};
}

ReportRow make_row(const Ledger& ledger, const Report& report) {
  const SizeInfo& info = ledger.info;
  const Sums sums = ledger.sums_before(ledger.counted_end());
  const auto count = static_cast<double>(sums.count);
  const double unit = info.energy_unit.to_double();
  const double per_spin = 1 / static_cast<double>(info.spin_count);
  const double per_pair = per_spin * per_spin;

  ReportRow row;
  row.width = info.width;
  row.height = info.height;
  row.spin_count = info.spin_count;
  row.samples = sums.count;
  row.waiting = ledger.target_met_at ? 0 : ledger.finished() - sums.count;
  row.unproven = static_cast<std::uint64_t>(sums[Tally::unproven].to_double());
  if (row.unproven > 0) row.unproven_gap = sums[Tally::gap].to_double() / count * unit * per_spin;
  row.energy_per_spin = energy_per_spin(sums, info);
  row.plain_energy_per_spin = plain_energy_per_spin(sums, info);
  row.abs_magnetization = mean_of(sums, Tally::abs_spin_sum, Tally::spin_sum2, per_spin);
  row.magnetization2 = mean_of(sums, Tally::spin_sum2, Tally::spin_sum4, per_pair);
  row.magnetization4 = mean_of(sums, Tally::spin_sum4, Tally::spin_sum8, per_pair * per_pair);
  row.binder = binder_cumulant(sums);
  if (report.boundary == Boundary::extended) {
    std::array<double, 4>& shares = row.boundary_shares.emplace();
    for (unsigned twist = 0; twist < shares.size(); ++twist)
      shares[twist] = sums[tally_of_twist(twist)].to_double() / count;
  }
  if (report.observable == Observable::domain_wall) {
    row.wall_energy = mean_of(sums, Tally::abs_wall_energy, Tally::wall_energy2, unit);
    row.wall_length = mean_of(sums, Tally::wall_length, Tally::wall_length2, 1);
  }
  return row;
}

void add_row_warnings(const ReportRow& row, std::vector<std::string>& warnings) {
  const std::string size = fmt::format("size {} x {}", row.width, row.height);
  if (row.unproven > 0) {
    warnings.push_back(fmt::format(
        "{}: {} of {} samples are not proven optimal and count with their best state, which raises the "
        "energy per spin by at most {:.2g}",
        size, row.unproven, row.samples, row.unproven_gap));
  }
  if (row.waiting > 0) {
    warnings.push_back(
        fmt::format("{}: {} finished samples are left out until the earlier ones are done; running the "
                    "campaign on fills the gaps",
                    size, row.waiting));
  }
}

void add_shard_warning(const Book& book, std::vector<std::string>& warnings) {
  for (const Ledger& ledger : book.ledgers) {
    const std::uint32_t count = ledger.shards.front().count;
    const auto present = std::ranges::count(ledger.shards, count, &Shard::count);
    if (present < count) {
      warnings.push_back(fmt::format(
          "these are the samples of {} of {} shards; merge all for the whole campaign", present, count));
      return;
    }
  }
}

}  // namespace

Report make_report(const Book& book, bool expects_all_shards) {
  const Identity& identity = book.identity;
  Report report;
  report.lattice = identity.lattice;
  report.boundary = boundary_from_string(identity.boundary);
  report.disorder =
      Disorder::from_string(identity.disorder, Number::from_string(identity.dilution).to_double());
  report.seed = std::stoull(identity.seed);
  report.observable = observable_from_string(identity.observable);
  for (const Ledger& ledger : book.ledgers) report.rows.push_back(make_row(ledger, report));
  std::ranges::sort(report.rows, {},
                    [](const ReportRow& row) { return std::tuple(row.spin_count, row.width); });
  for (const ReportRow& row : report.rows) add_row_warnings(row, report.warnings);
  if (expects_all_shards) add_shard_warning(book, report.warnings);
  return report;
}

}  // namespace kasteleyn::campaign
