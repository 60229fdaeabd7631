#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "base/control.hpp"
#include "sums/matrix/kasteleyn_matrix.hpp"
#include "sums/matrix/node_path.hpp"
#include "sums/method.hpp"
#include "sums/random_stream.hpp"

namespace kasteleyn::sums {

/// The Pfaffians of one matrix at one rate, in floating point, and what follows from them for any twists,
/// and any signs of the ties.
/// A state's weight is that of its broken bonds' cost, in the factored form less the tree's length.
class Pfaffians {
 public:
  struct Settings {
    double rate = 0;
    double rate_step = 1;  ///< See Floats.
    long bits = 53;        ///< 53, double_double_bits, or more for MPFR.
    Int128 reach = 0;
    bool moments = false;
    bool correlations = false;
    bool draws = false;

    bool operator==(const Settings&) const = default;
  };

  /// The states to sum over.
  struct Selection {
    std::optional<model::Twist> twist;  ///< None for all.
    TiePaths::Subset odd_ties = 0;      ///< See TiePaths::odd_among.
  };

  struct Total {
    long double log = 0;
    double error = 0;          ///< Relative. It is infinite if no digit is left.
    double forced_error = 0;   ///< What the forced pivots may add to that at worst.
    double largest_entry = 0;  ///< See Factor.
    double mean_cost = 0;
    double variance = 0;
    double variance_error = 0;
    /// For each set of seams: the mean of the sign that the twist gives to a bond across them.
    std::array<double, 4> mean_signs{};
  };

  struct Estimate {
    double value = 0;
    double error = 0;
    double forced_error = 0;
  };

  /// Gets the side of each node, and ln of the probability with which that was drawn. Returns false to have
  /// it drawn again. It is called on several threads at once.
  using DrawHandler = std::function<bool(std::uint64_t draw, std::span<const std::uint8_t> sides,
                                         double log_probability, RandomStream& random)>;

  Pfaffians() = default;
  Pfaffians(const Pfaffians&) = delete;
  Pfaffians& operator=(const Pfaffians&) = delete;
  virtual ~Pfaffians() = default;

  /// Comes before the others, and eliminates the matrix if that is still to do. `passes` is how many
  /// eliminations the calls that follow will be worth, and `control` must outlive them.
  virtual void prepare(const base::Control& control, double passes) = 0;

  virtual Total total(Selection selection) = 0;
  /// The logarithm of the total once more, from an elimination with other rounding errors.
  virtual long double second_opinion(Selection selection) = 0;
  /// For each node: the mean of the twist's sign on its seams, times 1 if its bond is broken and else 0.
  virtual std::vector<double> mean_broken(Selection selection, std::span<const model::Twist> seams) = 0;
  /// The mean of the twist's sign on the seams, times -1 for each node of the path that goes to side 1.
  virtual Estimate mean_product(Selection selection, std::span<const std::uint8_t> is_on_path,
                                model::Twist seams) = 0;
  /// Only without ties.
  virtual void draw(Selection selection, const Question& question, const DrawHandler& handler) = 0;
};

/// The matrix and the paths must outlive the result.
template <class Value>
std::unique_ptr<Pfaffians> make_pfaffians(const KasteleynMatrix& matrix, const TiePaths& ties,
                                          const Pfaffians::Settings& settings);

}  // namespace kasteleyn::sums
