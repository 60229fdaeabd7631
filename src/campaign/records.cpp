#include <fmt/core.h>

#include "campaign/analysis/report.hpp"
#include "campaign/store/store.hpp"
#include "kasteleyn/campaign.hpp"
#include "kasteleyn/error.hpp"

namespace kasteleyn {
namespace {

Record to_record(const Report& report, const ReportRow& row) {
  Record record = {
      {"size", std::uint64_t{row.width}},
      {"samples", row.samples},
      {"energy_per_spin", row.energy_per_spin.value},
      {"error", row.energy_per_spin.error},
      {"plain_energy_per_spin", row.plain_energy_per_spin.value},
      {"plain_error", row.plain_energy_per_spin.error},
  };
  const auto add = [&](const std::string& name, Estimate estimate) {
    record.emplace_back(name, estimate.value);
    record.emplace_back(name + "_error", estimate.error);
  };
  if (row.wall_energy) add("wall_energy", *row.wall_energy);
  if (row.wall_length) add("wall_length", *row.wall_length);
  if (row.boundary_shares) {
    const auto [periodic, anti_x, anti_y, anti_xy] = *row.boundary_shares;
    record.insert(record.end(), {{"share_periodic", periodic},
                                 {"share_anti_x", anti_x},
                                 {"share_anti_y", anti_y},
                                 {"share_anti_xy", anti_xy}});
  }
  add("abs_magnetization", row.abs_magnetization);
  add("magnetization2", row.magnetization2);
  add("magnetization4", row.magnetization4);
  add("binder", row.binder);
  record.insert(record.end(), {{"unproven", row.unproven},
                               {"unproven_gap", row.unproven_gap},
                               {"waiting", row.waiting},
                               {"width", std::uint64_t{row.width}},
                               {"height", std::uint64_t{row.height}},
                               {"spin_count", row.spin_count},
                               {"lattice", report.lattice},
                               {"boundary", std::string(to_string(report.boundary))},
                               {"disorder", report.disorder.to_string()},
                               {"dilution", report.disorder.dilution},
                               {"seed", report.seed}});
  return record;
}

}  // namespace

std::string_view to_string(Observable observable) {
  return observable == Observable::energy ? "energy" : "domain-wall";
}

Observable observable_from_string(std::string_view name) {
  for (const Observable observable : {Observable::energy, Observable::domain_wall}) {
    if (name == to_string(observable)) return observable;
  }
  throw InputError(fmt::format("unknown observable '{}'; use energy or domain-wall", name));
}

Report read_report(const std::filesystem::path& store) {
  const campaign::Book book = campaign::StoreReader(store).read();
  return campaign::make_report(book);
}

std::vector<Record> to_records(const Report& report) {
  std::vector<Record> records;
  records.reserve(report.rows.size());
  for (const ReportRow& row : report.rows) records.push_back(to_record(report, row));
  return records;
}

}  // namespace kasteleyn
