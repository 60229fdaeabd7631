#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <nlohmann/json.hpp>
#include <utility>

#include "base/memory.hpp"
#include "io/limits.hpp"
#include "io/read/formats.hpp"
#include "io/text/characters.hpp"
#include "io/text/numerals.hpp"

namespace kasteleyn::io {
namespace {

using Json = nlohmann::json;

/// A number keeps its text, so that it is exact. A nested array becomes the text of a Python tuple.
struct Item {
  std::string text;
  bool is_number = false;
};

using Members = std::map<std::string, std::vector<Item>, std::less<>>;

/// Gathers the items under each key of the outermost object. A scalar counts as an array of one.
class MemberReader final : public nlohmann::json_sax<Json> {
 public:
  Members members;

  bool null() override { return add({"None"}); }
  bool boolean(bool value) override { return add({value ? "True" : "False"}); }
  bool number_integer(number_integer_t value) override { return add({std::to_string(value), true}); }
  bool number_unsigned(number_unsigned_t value) override { return add({std::to_string(value), true}); }
  bool number_float(number_float_t /*value*/, const string_t& text) override { return add({text, true}); }
  bool string(string_t& text) override { return add({depth_ > 2 ? "'" + text + "'" : text}); }
  bool binary(binary_t& /*bytes*/) override { return false; }
  bool start_object(std::size_t /*size*/) override { return open(); }
  bool start_array(std::size_t /*size*/) override { return open(); }
  bool end_object() override { return close(); }
  bool end_array() override { return close(); }

  bool key(string_t& name) override {
    if (depth_ > 1) return add({"{...}"});
    const auto [place, is_new] = members.try_emplace(name);
    if (!is_new) throw InputError(fmt::format("the key {} occurs twice", excerpt(name)));
    items_ = &place->second;
    return true;
  }

  bool parse_error(std::size_t /*place*/, const std::string& /*token*/,
                   const Json::exception& error) override {
    constexpr std::size_t shown = 200;
    const std::string_view message = error.what();  // It starts with a code in brackets.
    throw InputError("this is not valid JSON:" + to_utf8(message.substr(message.find(']') + 1, shown)));
  }

 private:
  bool add(Item item) {
    if (depth_ <= 2) {
      const std::size_t held = items_->size();
      if (held == items_->capacity()) base::require_memory(2 * held * sizeof(Item), "reading this file");
      items_->push_back(std::move(item));
    } else {
      std::string& tuple = items_->back().text;
      tuple.append(tuple.ends_with('(') ? "" : ", ").append(item.text);
    }
    return true;
  }

  bool open() {
    if (depth_ == max_json_depth) {
      throw InputError(fmt::format("the JSON is nested too deep; the limit is {} levels", max_json_depth));
    }
    if (depth_ >= 2) add({"("});
    ++depth_;
    return true;
  }

  bool close() {
    if (--depth_ >= 2) items_->back().text += ')';
    return true;
  }

  std::size_t depth_ = 0;
  std::vector<Item>* items_ = nullptr;  ///< Set by the first key, which comes before any value.
};

class Document {
 public:
  explicit Document(SourcePtr text) {
    MemberReader reader;
    Json::sax_parse(to_utf8(text->read_all()), &reader);
    members_ = std::move(reader.members);
  }

  [[nodiscard]] bool says(std::string_view key, std::string_view text) const {
    const auto found = members_.find(key);
    return found != members_.end() && found->second.size() == 1 && found->second[0].text == text;
  }

  [[nodiscard]] const std::vector<Item>& items(std::string_view key) const {
    const auto found = members_.find(key);
    if (found != members_.end()) return found->second;
    throw InputError(fmt::format(
        "the key '{}' is missing; a JSON model is what dimod's bqm.to_serializable() gives", key));
  }

  void require_length(std::string_view key, std::size_t length) const {
    if (items(key).size() == length) return;
    throw InputError(fmt::format("'{}' has {} entries, but should have {}", key, items(key).size(), length));
  }

  /// For the counts that some versions leave out.
  void require_count(std::string_view key, std::size_t count) const {
    if (!members_.contains(key)) return;
    require_length(key, 1);
    if (number(key, 0) != Number::from_integer(count)) {
      throw InputError(fmt::format("'{}' is {}, but {} are listed", key, items(key)[0].text, count));
    }
  }

  [[nodiscard]] Number number(std::string_view key, std::size_t k) const {
    const Item& item = items(key)[k];
    const std::optional<Numeral> numeral = item.is_number ? Numeral::parse(item.text) : std::nullopt;
    if (!numeral) throw InputError(fmt::format("{}[{}] is {}, not a number", key, k, excerpt(item.text)));
    return numeral->to_number();
  }

  [[nodiscard]] std::size_t index(std::string_view key, std::size_t k, std::size_t count) const {
    const Item& item = items(key)[k];
    const std::optional<std::uint64_t> value = item.is_number ? parse_count(item.text) : std::nullopt;
    if (value && *value < count) return *value;
    throw InputError(fmt::format("{}[{}] is {}, not the index of one of the {} variables", key, k,
                                 excerpt(item.text), count));
  }

 private:
  Members members_;
};

std::vector<LabelKey> read_variables(const Document& document, Names& names) {
  std::vector<LabelKey> keys;
  for (const Item& label : document.items("variable_labels")) {
    // The text "7" is the integer 7 too, since results give every label as text.
    const std::optional<std::uint64_t> integer = parse_count(label.text);
    const bool is_integer = integer && std::to_string(*integer) == label.text;
    keys.push_back(is_integer ? names.key_of_integer(static_cast<std::int64_t>(*integer))
                              : names.key_of_name(label.text));
  }
  std::vector<LabelKey> sorted = keys;
  std::ranges::sort(sorted);
  if (const auto twice = std::ranges::adjacent_find(sorted); twice != sorted.end()) {
    throw InputError(fmt::format("two variables have the label {}", excerpt(names.text(*twice))));
  }
  if (keys.empty()) throw InputError("the model is empty: it has no variable");
  return keys;
}

void read_biases(const Document& document, const std::vector<LabelKey>& keys, Terms& terms) {
  const std::size_t count = document.items("quadratic_biases").size();
  document.require_count("num_variables", keys.size());
  document.require_count("num_interactions", count);
  document.require_length("linear_biases", keys.size());
  document.require_length("quadratic_head", count);
  document.require_length("quadratic_tail", count);
  document.require_length("offset", 1);

  terms.offset = document.number("offset", 0);
  reserve_terms(terms, keys.size() + count);
  for (std::size_t k = 0; k < keys.size(); ++k) {
    terms.terms.push_back({keys[k], keys[k], document.number("linear_biases", k)});
  }
  for (std::size_t k = 0; k < count; ++k) {
    const std::size_t head = document.index("quadratic_head", k, keys.size());
    const std::size_t tail = document.index("quadratic_tail", k, keys.size());
    if (head == tail) throw InputError(fmt::format("interaction {} joins a variable to itself", k));
    terms.terms.push_back({keys[head], keys[tail], document.number("quadratic_biases", k)});
  }
}

}  // namespace

Listing read_dimod_json(SourcePtr text) {
  const Document document(std::move(text));
  if (document.says("use_bytes", "True")) throw InputError("save the model with use_bytes=False");
  Listing listing;
  listing.format = "dimod JSON";
  listing.terms.convention = Convention::dimod;
  read_biases(document, read_variables(document, listing.names), listing.terms);
  listing.terms.binary = document.says("variable_type", "BINARY");
  if (!listing.terms.binary && !document.says("variable_type", "SPIN")) {
    throw InputError("'variable_type' must be SPIN or BINARY");
  }
  return listing;
}

}  // namespace kasteleyn::io
