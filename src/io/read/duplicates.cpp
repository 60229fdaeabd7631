#include "io/read/duplicates.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <compare>

#include "base/memory.hpp"
#include "model/source.hpp"

namespace kasteleyn::io {
namespace {

struct Occurrence {
  std::uint32_t low = 0;
  std::uint32_t high = 0;
  std::uint32_t term = 0;

  friend auto operator<=>(const Occurrence&, const Occurrence&) = default;
};

/// A term, and the first with the same pair.
struct Repeat {
  std::uint32_t first = 0;
  std::uint32_t again = 0;
};

/// The terms that may be repeats, sorted by pair. Each spin has a Bloom filter of one word for its higher
/// partners, so that few terms need sorting.
std::vector<Occurrence> suspect_terms(const Terms& terms) {
  constexpr std::uint32_t suspect = 1;
  base::require_memory(terms.spin_count * sizeof(std::uint32_t), "reading this file");
  auto filters = base::large_vector<std::uint32_t>(terms.spin_count);
  bool any = false;
  for (const Terms::Term& term : terms.terms) {
    const auto [low, high] = std::minmax(term.i, term.j);
    const std::uint32_t hash = (high - low) * 0x9e3779b1U;
    const std::uint32_t bits = ((1U << (hash >> 27U)) | (1U << ((hash >> 22U) % 32))) & ~suspect;
    const bool seen = (filters[low] & bits) == bits;
    filters[low] |= seen ? suspect : bits;
    any |= seen;
  }
  std::vector<Occurrence> found;
  for (std::uint32_t k = 0; any && k < terms.terms.size(); ++k) {
    const auto [low, high] = std::minmax(terms.terms[k].i, terms.terms[k].j);
    if ((filters[low] & suspect) != 0) found.push_back({low, high, k});
  }
  std::sort(found.begin(), found.end());
  return found;
}

struct Census {
  std::vector<Repeat> repeats;
  std::size_t terms_in_both_directions = 0;
};

Census take_census(const Terms& terms) {
  const std::vector<Occurrence> found = suspect_terms(terms);
  const auto ascends = [&](const Occurrence& one) { return terms.terms[one.term].i == one.low; };
  Census census;
  for (std::size_t first = 0, end = 0; first < found.size(); first = end) {
    bool both_directions = false;
    for (end = first + 1; end < found.size(); ++end) {
      if (found[end].low != found[first].low || found[end].high != found[first].high) break;
      census.repeats.push_back({found[first].term, found[end].term});
      both_directions |= ascends(found[end]) != ascends(found[first]);
    }
    if (both_directions) census.terms_in_both_directions += end - first;
  }
  std::ranges::sort(census.repeats, {}, &Repeat::again);
  return census;
}

std::string describe_repeat(const Listing& listing, const Repeat& repeat) {
  const Terms::Term& term = listing.terms.terms[repeat.first];
  const std::string pair =
      excerpt(model::label_of(listing.terms, term.i) + " " + model::label_of(listing.terms, term.j));
  if (!listing.lines) return fmt::format("the pair {} is repeated", pair);
  return fmt::format("line {} repeats the pair {} of line {}", listing.lines->line_of(repeat.again), pair,
                     listing.lines->line_of(repeat.first));
}

void remove_repeats(Listing& listing, const std::vector<Repeat>& repeats) {
  std::vector<Terms::Term>& terms = listing.terms.terms;
  for (const Repeat& repeat : repeats) {
    if (terms[repeat.first].value == terms[repeat.again].value) continue;
    throw InputError(
        fmt::format("{} with another value, so it cannot count once; "
                    "mend the file, or give --duplicates add",
                    describe_repeat(listing, repeat)));
  }
  auto next = repeats.begin();
  std::size_t kept = 0;
  for (std::size_t k = 0; k < terms.size(); ++k) {
    if (next != repeats.end() && next->again == k) {
      ++next;
    } else {
      terms[kept++] = terms[k];
    }
  }
  terms.resize(kept);
  listing.lines.reset();
}

}  // namespace

void settle_duplicates(Listing& listing, Duplicates policy, const Warn& warn) {
  if (policy == Duplicates::add) return;
  const Census census = take_census(listing.terms);
  if (census.repeats.empty()) return;
  if (policy == Duplicates::once) {
    remove_repeats(listing, census.repeats);
    return;
  }
  const std::string first = describe_repeat(listing, census.repeats.front());
  const auto couplings = static_cast<std::size_t>(
      std::ranges::count_if(listing.terms.terms, [](const Terms::Term& term) { return term.i != term.j; }));
  if (couplings > 0 && census.terms_in_both_directions == couplings) {
    throw InputError(
        fmt::format("every bond is listed in both directions ({}); "
                    "give --duplicates add to sum the two, or --duplicates once to count each bond once",
                    first));
  }
  warn(fmt::format("{}; the values of a repeated pair are added (repeats in all: {})", first,
                   census.repeats.size()));
}

}  // namespace kasteleyn::io
