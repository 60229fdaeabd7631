#include "io/read/rows.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "io/read/plain_row.hpp"
#include "io/text/characters.hpp"
#include "io/text/numerals.hpp"

namespace kasteleyn::io {
namespace {

void note_first(std::size_t& first, std::size_t line) {
  if (first == 0) first = line;
}

/// np.float64(1.5) becomes 1.5.
std::string_view without_numpy_type(std::string_view text) {
  if (!text.starts_with("np.") || !text.ends_with(')')) return text;
  text.remove_suffix(1);
  return text.substr(text.find('(') + 1);
}

/// The weight in a networkx attribute dictionary, such as {'weight': np.float64(1.5), 'color': 'r'}.
/// None for an edge without attributes.
std::optional<std::string_view> weight_attribute(std::string_view dictionary) {
  if (dictionary == "{}") return std::nullopt;
  std::optional<std::string_view> weight;
  for (std::string_view rest = dictionary.substr(1, dictionary.size() - 2); !rest.empty();) {
    const std::string_view entry = trim(take_entry(rest));
    for (const std::string_view key : {"'weight':", "\"weight\":", "'J':", "\"J\":"}) {
      if (!entry.starts_with(key)) continue;
      if (weight) throw InputError("both 'weight' and 'J' could be the coupling; rename or remove one");
      weight = without_numpy_type(trim(entry.substr(key.size())));
    }
  }
  if (weight) return weight;
  throw InputError(fmt::format("the attributes {} have no 'weight'", excerpt(dictionary)));
}

}  // namespace

Rows::Rows(Listing& listing, LineReader& reader, std::optional<Columns> columns)
    : listing_(listing), reader_(reader), columns_(std::move(columns)) {
  listing_.lines.emplace();
  listing_.key_range.emplace();
}

void Rows::add(std::string_view content, std::size_t line) {
  make_room();
  std::vector<Terms::Term>& terms = listing_.terms.terms;
  listing_.lines->note(terms.size(), line);
  try {
    split(content);
    terms.push_back({label(fields_[columns_ ? columns_->first : 0]),
                     label(fields_[columns_ ? columns_->second : 1]),
                     value(fields_[columns_ ? columns_->value : 2], line)});
    listing_.key_range->include(terms.back());
  } catch (const InputError& error) {
    throw LineError(line, error.what());
  }
}

void Rows::add_plain_lines() {
  if (columns_ && (columns_->count != 3 || columns_->first != 0 || columns_->second != 1)) return;
  std::vector<Terms::Term>& terms = listing_.terms.terms;
  listing_.lines->note(terms.size(), reader_.line() + 1);
  const char separator = fields_.separator();
  KeyRange range = *listing_.key_range;
  reader_.take_while([&](const char* start) -> const char* {
    Terms::Term term;
    PlainRow row(start, separator);
    const char* const end = row.parse(term);
    if (end == nullptr || terms.size() == terms.capacity()) return nullptr;
    terms.push_back(term);
    range.include(term);
    if (row.has_point()) note_first(point_line_, reader_.line() + 1);
    return end;
  });
  listing_.key_range = range;
}

void Rows::finish(const Warn& warn) const {
  if (point_line_ != 0 && comma_line_ != 0) {
    throw LineError(comma_line_, fmt::format("this value has a comma, but the one on line {} has a point; "
                                             "use one decimal mark, and none between thousands",
                                             point_line_));
  }
  if (comma_line_ != 0 && !commas_are_decimal_) {
    throw LineError(comma_line_,
                    "the comma could be a decimal mark or separate thousands; "
                    "write a decimal point, or separate the columns by semicolons to keep decimal commas");
  }
  if (unweighted_count_ == 0) return;
  if (unweighted_count_ < listing_.terms.terms.size()) {
    throw LineError(unweighted_line_, "the weight is missing, though other edges have one");
  }
  warn("no edge has a weight, so each gets networkx's default of 1");
}

void Rows::split(std::string_view content) {
  if (columns_) {
    fields_.split(content, columns_->separator);
  } else {
    fields_.split_into(trim(content), 3);
  }
  const std::size_t expected = columns_ ? columns_->count : 3;
  if (fields_.size() > expected) {
    throw InputError(fmt::format("{} has {} fields, but {}", excerpt(content), fields_.size(),
                                 columns_ ? fmt::format("the header has {}", expected)
                                          : "a bond is `i j J`; for more columns, name them in a header"));
  }
  if (fields_.size() < expected && (!columns_ || columns_->separator == blanks || fields_.size() == 1)) {
    const bool is_unweighted = fields_.size() == 2 && listing_.terms.terms.empty();
    throw InputError(fmt::format("a value is missing in {}; a bond is `i j J`{}", excerpt(content),
                                 is_unweighted ? unweighted_advice : ""));
  }
}

LabelKey Rows::label(std::string_view text) {
  if (text.empty()) throw InputError("a spin is missing");
  const std::optional<Numeral> numeral = Numeral::parse(text);
  if (!numeral) {
    if (text.starts_with('#') || lower_case(text) == "nan" || std::ranges::any_of(text, is_control)) {
      throw InputError(fmt::format("{} is not the label of a spin", excerpt(text)));
    }
    return listing_.names.key_of_name(text);
  }
  const bool is_digits = numeral->mark == 0 && numeral->exponent.empty();
  const bool is_padded = is_digits && text.size() > 1 && text.front() == '0';
  const std::optional<std::int64_t> integer = numeral->to_integer();
  if (integer && !is_padded) return listing_.names.key_of_integer(*integer);
  if (numeral->mark == 0) return listing_.names.key_of_name(text);
  throw InputError(
      fmt::format("the spin {} is not a whole number; "
                  "a bond is `i j J`, in this order unless a header names the columns",
                  excerpt(text)));
}

Number Rows::value(std::string_view text, std::size_t line) {
  if (text.starts_with('{') && text.ends_with('}')) {
    listing_.format = "networkx edge list";
    const std::optional<std::string_view> weight = weight_attribute(text);
    if (!weight) {
      note_first(unweighted_line_, line);
      ++unweighted_count_;
      return Number::from_integer(1);
    }
    text = *weight;
  }
  if (text.empty()) throw InputError("the value is missing");
  const std::optional<Numeral> numeral = Numeral::parse(text);
  if (!numeral) throw InputError(fmt::format("the value {} is not a finite number", excerpt(text)));
  if (numeral->mark == '.') note_first(point_line_, line);
  if (numeral->mark == ',') {
    note_first(comma_line_, line);
    commas_are_decimal_ |= fields_.separator() == ';' || !numeral->may_be_grouped();
  }
  return numeral->to_number();
}

void Rows::make_room() {
  constexpr std::size_t sample = 4096;
  const std::size_t held = listing_.terms.terms.size();
  if (held < listing_.terms.terms.capacity()) return;
  std::size_t wanted = std::max<std::size_t>(2 * held, 64);
  // The rest of the file is judged by what was read of it. A header may only lower the estimate.
  if (const std::optional<double> share = reader_.share_read(); share && held >= sample) {
    wanted = std::max(static_cast<std::size_t>(1.05 * static_cast<double>(held) / *share), held + (held / 4));
  }
  if (listing_.term_count && listing_.term_count->value > held) {
    wanted = std::min<std::uint64_t>(wanted, listing_.term_count->value);
  }
  reserve_terms(listing_.terms, wanted);
}

}  // namespace kasteleyn::io
