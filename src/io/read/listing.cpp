#include "io/read/listing.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>

#include "base/memory.hpp"
#include "kasteleyn/error.hpp"

namespace kasteleyn::io {

LabelKey Names::key_of_integer(std::int64_t label) {
  if (label >= 0 && label < first_name_key) return static_cast<LabelKey>(label);
  return key_of_name(std::to_string(label));
}

LabelKey Names::key_of_name(std::string_view name) {
  if (const auto found = keys_.find(name); found != keys_.end()) return found->second;
  if (size() == max_spin_count) throw InputError(fmt::format("there are over {} spins", max_spin_count));
  constexpr std::size_t bytes_per_name = 160;
  if (std::has_single_bit(size())) base::require_memory(size() * bytes_per_name, "reading this file");
  const auto key = static_cast<LabelKey>(first_name_key + size());
  keys_.emplace(texts_.emplace_back(name), key);
  return key;
}

std::string Names::text(LabelKey key) const {
  return key < first_name_key ? std::to_string(key) : texts_[key - first_name_key];
}

void TermLines::note(std::size_t term, std::size_t line) {
  if (line != runs_.back().line + (term - runs_.back().term)) runs_.push_back({term, line});
}

std::size_t TermLines::line_of(std::size_t term) const {
  term += dropped_;
  const auto after = std::upper_bound(runs_.begin(), runs_.end(), term,
                                      [](std::size_t wanted, const Run& run) { return wanted < run.term; });
  return std::prev(after)->line + (term - std::prev(after)->term);
}

void reserve_terms(Terms& terms, std::size_t count) {
  if (terms.terms.size() >= max_bond_count) {
    throw InputError(fmt::format("there are over {} bonds", max_bond_count));
  }
  base::require_memory(count * sizeof(Terms::Term), "reading this file");
  base::reserve_large(terms.terms, count);
}

}  // namespace kasteleyn::io
