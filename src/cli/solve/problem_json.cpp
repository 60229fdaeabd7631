#include "cli/solve/problem_json.hpp"

#include <filesystem>

namespace kasteleyn::cli {
namespace {

void write_model_keys(JsonStream& json, const Problem& problem) {
  const Model& model = problem.model;
  json.key("spin_count").integer(model.spin_count());
  json.key("bond_count").integer(model.bond_count());
  json.key("convention").text(to_string(model.convention()));
  json.key("geometry").text(model.geometry());
  if (const std::optional<Lattice> lattice = problem.family ? problem.family->lattice : model.lattice()) {
    json.key("lattice").text(lattice->cell.name);
    json.key("width").integer(lattice->width);
    json.key("height").integer(lattice->height);
  }
}

void write_origin(JsonStream& json, const Problem& problem) {
  if (const std::optional<Family>& family = problem.family) {
    json.key("disorder").text(family->disorder.to_string());
    json.key("dilution").real(family->disorder.dilution);
    if (family->field) json.key("field").text(family->field->to_string());
    json.key("seed").integer(family->seed);
    json.key("index").integer(problem.index);
  } else {
    const bool as_given = problem.file == "-" || problem.names_file_as_given;
    json.key("file").text(as_given ? problem.file : std::filesystem::absolute(problem.file).string());
    json.key("format").text(problem.format);
    json.key("duplicates").text(problem.duplicates);
    if (problem.named_format) json.key("named_format").text(*problem.named_format);
    if (problem.double_off_diagonal) json.key("double_off_diagonal").boolean(true);
    if (problem.model.is_maximized()) json.key("maximize").boolean(true);
  }
  if (const std::optional<StatedOptimum>& stated = problem.stated_optimum) {
    json.key(stated->is_per_spin ? "stated_energy_per_spin" : "stated_energy")
        .literal(stated->energy.to_string());
  }
  if (problem.pins.empty()) return;
  json.key("pins").open('{');
  for (const LabelledPin& pin : problem.pins) json.key(pin.label).literal(pin.value > 0 ? "1" : "-1");
  json.close('}');
}

}  // namespace

void write_problem(JsonStream& json, const Problem& problem) {
  write_model_keys(json, problem);
  write_origin(json, problem);
}

void write_spins(JsonStream& json, std::span<const std::int8_t> spins) {
  json.key("spins").open('[');
  for (const std::int8_t spin : spins) json.literal(std::string_view("-1").substr(spin > 0 ? 1 : 0));
  json.close(']');
}

void write_bonds(JsonStream& json, std::span<const SpinPair> bonds) {
  json.key("bonds").open('[');
  for (const SpinPair& pair : bonds) {
    json.open('[');
    for (const std::uint32_t spin : pair) json.integer(spin);
    json.close(']');
  }
  json.close(']');
}

void write_loops(JsonStream& json, std::span<const Loop> loops, bool with_bonds) {
  json.open('[');
  for (const Loop& loop : loops) {
    json.open('{');
    json.key("energy").literal(loop.energy.to_string());
    json.key("winds_x").boolean(loop.winds_x);
    json.key("winds_y").boolean(loop.winds_y);
    json.key("length").integer(loop.bonds.size());
    if (with_bonds) write_bonds(json, loop.bonds);
    json.close('}');
  }
  json.close(']');
}

void write_labels(JsonStream& json, const Problem& problem) {
  if (problem.family) return;
  json.key("labels").open('[');
  for (std::size_t spin = 0; spin < problem.model.spin_count(); ++spin) {
    json.text(problem.model.label(spin));
  }
  json.close(']');
}

}  // namespace kasteleyn::cli
