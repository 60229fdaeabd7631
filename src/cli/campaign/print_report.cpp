#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "cli/campaign/json.hpp"
#include "cli/campaign/print.hpp"
#include "cli/campaign/text_table.hpp"
#include "kasteleyn/error.hpp"

namespace kasteleyn::cli {
namespace {

struct CsvField {
  std::string operator()(std::uint64_t whole) const { return std::to_string(whole); }
  std::string operator()(double real) const { return std::isnan(real) ? "" : fmt::format("{}", real); }
  std::string operator()(const std::string& text) const {
    if (text.find_first_of(",\"\r\n") == std::string::npos) return text;
    std::string quoted = "\"";
    for (const char character : text) quoted.append(character == '"' ? 2 : 1, character);
    return quoted + '"';
  }
};

void print_csv(const std::vector<Record>& records) {
  for (const Record& record : records) {
    std::vector<std::string> names;
    std::vector<std::string> fields;
    for (const auto& [name, value] : record) {
      names.push_back(name);
      fields.push_back(std::visit(CsvField{}, value));
    }
    if (&record == &records.front()) fmt::print("{}\n", fmt::join(names, ","));
    fmt::print("{}\n", fmt::join(fields, ","));
  }
}

std::vector<std::string> cells_of(const ReportRow& row) {
  std::vector<std::string> cells = {
      row.width == row.height ? std::to_string(row.width) : fmt::format("{}x{}", row.width, row.height),
      std::to_string(row.samples), with_error(row.energy_per_spin), with_error(row.plain_energy_per_spin)};
  if (row.wall_energy) cells.push_back(with_error(*row.wall_energy));
  if (row.wall_length) cells.push_back(with_error(*row.wall_length));
  cells.push_back(with_error(row.abs_magnetization));
  if (row.boundary_shares) {
    for (const double share : *row.boundary_shares) {
      cells.push_back(std::isnan(share) ? "-" : fmt::format("{:.1f}%", 100 * share));
    }
  }
  return cells;
}

void print_readable(const Report& report) {
  const double dilution = report.disorder.dilution;
  fmt::print("{} lattice, {} boundary, {} disorder{}, seed {}\n", report.lattice, to_string(report.boundary),
             report.disorder.to_string(), dilution > 0 ? fmt::format(", dilution {}", dilution) : "",
             report.seed);
  std::vector<std::string> header = {"size", "samples", "energy per spin", "plain mean"};
  if (report.observable == Observable::domain_wall)
    header.insert(header.end(), {"wall |energy|", "wall length"});
  header.emplace_back("|m|");
  if (report.boundary == Boundary::extended)
    header.insert(header.end(), {"periodic", "anti-x", "anti-y", "anti-xy"});
  const bool has_unproven = exit_code_of(report) == ExitCode::unproven;
  if (has_unproven) header.emplace_back("unproven");

  TextTable table = {header};
  for (const ReportRow& row : report.rows) {
    table.push_back(cells_of(row));
    if (has_unproven) table.back().push_back(std::to_string(row.unproven));
  }
  print_table(table);
}

}  // namespace

std::vector<Option> style_options() {
  return {{"--json", "", "Print one JSON object"}, {"--csv", "", "Print CSV, a line for each size"}};
}

Style read_style(const Arguments& arguments) {
  if (arguments.has("--json") && arguments.has("--csv")) throw InputError("give --json or --csv, not both");
  if (arguments.has("--json")) return Style::json;
  return arguments.has("--csv") ? Style::csv : Style::table;
}

void print_report(const Report& report, Style style) {
  if (style == Style::json) fmt::print("{}\n", json_text(report));
  if (style == Style::csv) print_csv(to_records(report));
  if (style == Style::table) print_readable(report);
  for (const std::string& warning : report.warnings) warn(warning);
}

ExitCode exit_code_of(const Report& report) {
  const bool unproven =
      std::ranges::any_of(report.rows, [](const ReportRow& row) { return row.unproven > 0; });
  return unproven ? ExitCode::unproven : ExitCode::done;
}

}  // namespace kasteleyn::cli
