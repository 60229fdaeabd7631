#pragma once

#include <gmock/gmock.h>

#include <algorithm>
#include <numeric>

#include "kasteleyn/error.hpp"
#include "kasteleyn/model.hpp"
#include "support/random.hpp"

namespace kasteleyn::support {

inline constexpr std::array lattice_names = {"square", "triangular", "honeycomb", "kagome"};

/// A Gaussian sample as a plain list of bonds.
inline Terms lattice_terms(std::string_view name, std::uint32_t width, std::uint32_t height,
                           Boundary boundary = Boundary::periodic) {
  Terms terms = Model::from_family({{UnitCell::from_name(name), width, height, boundary}, {}}).to_terms();
  terms.lattice.reset();
  return terms;
}

inline void shuffle_terms(Terms& terms, Random& random) {
  std::ranges::shuffle(terms.terms, random);
  for (Terms::Term& term : terms.terms) {
    if (random() % 2 == 0) std::swap(term.i, term.j);
  }
}

/// Returns the new number of each spin.
inline std::vector<std::uint32_t> relabel(Terms& terms, Random& random) {
  std::vector<std::uint32_t> numbers(terms.spin_count);
  std::iota(numbers.begin(), numbers.end(), 0);
  std::ranges::shuffle(numbers, random);
  for (Terms::Term& term : terms.terms) term = {numbers[term.i], numbers[term.j], term.value};
  for (Terms::Pin& pin : terms.pins) pin.spin = numbers[pin.spin];
  return numbers;
}

template <class Error = InputError>
auto refused_with(const std::string& words) {
  return testing::ThrowsMessage<Error>(testing::HasSubstr(words));
}

}  // namespace kasteleyn::support

namespace kasteleyn {

inline void PrintTo(const Number& number, std::ostream* out) {
  *out << number.to_string();
}

}  // namespace kasteleyn
