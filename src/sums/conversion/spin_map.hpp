#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "kasteleyn/sums.hpp"
#include "sums/method.hpp"

namespace kasteleyn::sums {

/// The sites that a sum leaves free, but that are no free spins of the user's: the one that carries the
/// fields, pinned spins, and vacancies. Each doubles the sum.
std::uint32_t surplus_sites(const model::Instance& instance);

/// Turns the user's options into a Question on sites and the graph's bonds, and the Answer back.
class SpinMap {
 public:
  /// Throws InputError for a pair of spins that the model does not have.
  SpinMap(const model::Instance& instance, const SumOptions& options);

  /// It refers to this map.
  [[nodiscard]] Question question(std::uint32_t draw_stream) const;

  /// The user's bonds, if correlations are wanted.
  [[nodiscard]] const std::vector<SpinPair>& bonds() const { return bonds_; }
  [[nodiscard]] std::vector<double> bond_correlations(const Answer& answer) const {
    return read(of_bonds_, answer);
  }
  [[nodiscard]] std::vector<double> pair_correlations(const Answer& answer) const {
    return read(of_pairs_, answer);
  }
  /// Those of the user's bonds, given those of the graph's.
  [[nodiscard]] std::vector<bool> rigid_bonds(const model::BondSet& rigid, const Answer& answer,
                                              const Ensemble& ensemble, const base::Control& control) const;
  [[nodiscard]] std::vector<Draw> draws(Answer& answer) const;

 private:
  /// Where an answer holds the correlation of two spins.
  struct Source {
    std::uint32_t index = 0;
    bool is_pair = false;  ///< Else a bond.
    std::int8_t sign = 1;
  };

  struct SignedPair {
    SitePair sites;
    std::int8_t sign;
  };

  [[nodiscard]] SignedPair sites_of(const SpinPair& spins) const;
  Source add_pair(const SignedPair& pair);
  void list_graph_bonds();
  void list_given_bonds();
  static std::vector<double> read(std::span<const Source> sources, const Answer& answer);

  const model::Instance& instance_;
  const SumOptions& options_;
  std::vector<std::int8_t> pins_;  ///< For each spin its value, or 0. Empty if there are none.
  std::vector<SpinPair> bonds_;
  std::vector<Source> of_bonds_;
  std::vector<Source> of_pairs_;
  std::vector<SitePair> pairs_;
};

}  // namespace kasteleyn::sums
