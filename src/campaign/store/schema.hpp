#pragma once

#include <cstdint>

/// The store's format, which docs/campaigns.md describes. Every later version must read version 1.
namespace kasteleyn::campaign::schema {

constexpr std::int64_t application_id = 0x4B415354;  // "KAST"
constexpr std::int64_t version = 1;

/// The columns of `blocks` from `energy` to `wall_length2` follow the order of Tally.
constexpr const char* tables = R"(
CREATE TABLE campaign (
  lattice TEXT NOT NULL, cell TEXT NOT NULL, boundary TEXT NOT NULL, disorder TEXT NOT NULL,
  dilution TEXT NOT NULL, seed TEXT NOT NULL, observable TEXT NOT NULL, keeps_samples INTEGER NOT NULL,
  program_version TEXT NOT NULL);
CREATE TABLE sizes (
  width INTEGER NOT NULL, height INTEGER NOT NULL, spin_count INTEGER NOT NULL, energy_unit TEXT NOT NULL,
  controls TEXT NOT NULL, control_means TEXT NOT NULL, target_met_at INTEGER,
  PRIMARY KEY (width, height));
CREATE TABLE shards (
  width INTEGER NOT NULL, height INTEGER NOT NULL, shard INTEGER NOT NULL, shard_count INTEGER NOT NULL);
CREATE TABLE blocks (
  width INTEGER NOT NULL, height INTEGER NOT NULL, first_sample INTEGER NOT NULL, samples INTEGER NOT NULL,
  seconds REAL NOT NULL, program_version TEXT NOT NULL,
  energy TEXT NOT NULL, energy2 TEXT NOT NULL, unproven TEXT NOT NULL, gap TEXT NOT NULL,
  twist_none TEXT NOT NULL, twist_x TEXT NOT NULL, twist_y TEXT NOT NULL, twist_xy TEXT NOT NULL,
  abs_spin_sum TEXT NOT NULL, spin_sum2 TEXT NOT NULL, spin_sum4 TEXT NOT NULL, spin_sum6 TEXT NOT NULL,
  spin_sum8 TEXT NOT NULL, wall_energy TEXT NOT NULL, abs_wall_energy TEXT NOT NULL,
  wall_energy2 TEXT NOT NULL, wall_length TEXT NOT NULL, wall_length2 TEXT NOT NULL,
  products0 TEXT NOT NULL, products1 TEXT NOT NULL,
  PRIMARY KEY (width, height, first_sample));
CREATE TABLE samples (
  width INTEGER NOT NULL, height INTEGER NOT NULL, sample INTEGER NOT NULL, energy REAL NOT NULL,
  boundary TEXT NOT NULL, magnetization REAL NOT NULL, unproven_gap REAL, wall_energy REAL,
  wall_length INTEGER,
  PRIMARY KEY (width, height, sample)) WITHOUT ROWID;
)";

constexpr int first_tally_column = 6;
constexpr int sample_columns = 9;

}  // namespace kasteleyn::campaign::schema
