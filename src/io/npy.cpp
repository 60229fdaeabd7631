#include "io/npy.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <numeric>

#include "io/errors.hpp"
#include "io/text/characters.hpp"
#include "io/text/fields.hpp"
#include "io/text/numerals.hpp"

namespace kasteleyn::io {
namespace {

constexpr std::size_t version_end = npy_signature.size() + 2;

[[noreturn]] void refuse_as_damaged() {
  throw InputError("the .npy file is damaged or cut short");
}

std::uint64_t to_unsigned(std::string_view bytes, bool big_endian) {
  std::uint64_t value = 0;
  for (std::size_t k = 0; k < bytes.size(); ++k) {
    value = (value << 8U) | static_cast<unsigned char>(bytes[big_endian ? k : bytes.size() - 1 - k]);
  }
  return value;
}

/// Removes everything before the data, and returns the dictionary in it.
std::string_view take_header(std::string_view& bytes) {
  if (bytes.size() < version_end + 4) refuse_as_damaged();
  const std::size_t start = version_end + (bytes[npy_signature.size()] == 1 ? 2 : 4);
  const std::uint64_t length = to_unsigned(bytes.substr(version_end, start - version_end), false);
  if (length > bytes.size() - start) refuse_as_damaged();
  const std::string_view header = bytes.substr(start, length);
  bytes.remove_prefix(start + length);
  return header;
}

/// The text between `open` and `close` after a key.
std::string_view entry(std::string_view header, std::string_view key, char open, char close) {
  const std::size_t at = header.find(key);
  const std::size_t first = at == std::string_view::npos ? at : header.find(open, at + key.size());
  const std::size_t last = first == std::string_view::npos ? first : header.find(close, first + 1);
  if (last == std::string_view::npos) refuse_as_damaged();
  return trim(header.substr(first + 1, last - first - 1));
}

Shape parse_shape(std::string_view text) {
  Fields lengths;
  lengths.split(text, ',');
  Shape shape;
  for (std::size_t k = 0; k < lengths.size(); ++k) {
    const std::optional<std::uint64_t> length = parse_count(lengths[k]);
    if (!length) refuse_as_damaged();
    shape.push_back(*length);
  }
  return shape;
}

std::string shape_text(const Shape& shape) {
  return fmt::format("({}{})", fmt::join(shape, ", "), shape.size() == 1 ? "," : "");
}

/// A type of entry, by the bits of its 1 and its -1.
struct EntryType {
  std::size_t bytes = 1;
  std::uint64_t plus = 1;
  std::uint64_t minus = 0;
};

EntryType parse_type(std::string_view name) {
  const std::string_view kind = name.substr(name.empty() ? 0 : 1);
  if (kind == "f2") return {2, 0x3c00, 0xbc00};
  if (kind == "f4") return {4, 0x3f800000, 0xbf800000};
  if (kind == "f8") return {8, 0x3ff0000000000000, 0xbff0000000000000};
  if (kind != "i1" && kind != "i2" && kind != "i4" && kind != "i8") {
    throw InputError(fmt::format("the array has the type {}; save spins 1 and -1 as int8", excerpt(name)));
  }
  const auto bytes = static_cast<std::size_t>(kind[1] - '0');
  return {bytes, 1, ~std::uint64_t{0} >> (64 - (8 * bytes))};
}

/// Where Fortran's order keeps the entry that is at `place` in C's.
std::uint64_t fortran_place(std::uint64_t place, const Shape& shape) {
  std::uint64_t result = 0;
  for (std::size_t axis = shape.size(); axis-- > 0;) {
    result = (result * shape[axis]) + (place % shape[axis]);
    place /= shape[axis];
  }
  return result;
}

}  // namespace

Shape shape_of(const Model& model) {
  const std::optional<Lattice> lattice = model.lattice();
  if (!lattice) return {model.spin_count()};
  Shape shape = {lattice->height, lattice->width};
  if (lattice->cell.sites.size() > 1) shape.push_back(lattice->cell.sites.size());
  return shape;
}

std::string npy_header(const Shape& shape) {
  constexpr std::size_t total = 128;  // The data must start at a multiple of 64.
  constexpr std::size_t length = total - version_end - 2;
  std::string header = std::string(npy_signature) + std::string{1, 0, length, 0};
  header += fmt::format("{{'descr': '|i1', 'fortran_order': False, 'shape': {}, }}", shape_text(shape));
  header.resize(total - 1, ' ');
  return header + '\n';
}

std::vector<std::int8_t> parse_npy_spins(std::string_view bytes, const Shape& wanted) {
  const std::string_view header = take_header(bytes);
  const std::string_view type_name = entry(header, "'descr'", '\'', '\'');
  const EntryType type = parse_type(type_name);
  const bool is_fortran = entry(header, "'fortran_order'", ':', ',') == "True";
  const Shape shape = parse_shape(entry(header, "'shape'", '(', ')'));
  const std::uint64_t count = std::reduce(wanted.begin(), wanted.end(), std::uint64_t{1}, std::multiplies{});
  if (shape != wanted && shape != Shape{count}) {
    throw InputError(fmt::format("the array has the shape {}, but the model's spins have the shape {}",
                                 excerpt(shape_text(shape)), shape_text(wanted)));
  }
  if (bytes.size() != count * type.bytes) refuse_as_damaged();

  std::vector<std::int8_t> spins(count);
  for (std::uint64_t k = 0; k < count; ++k) {
    const std::uint64_t place = is_fortran ? fortran_place(k, shape) : k;
    const std::uint64_t bits =
        to_unsigned(bytes.substr(place * type.bytes, type.bytes), type_name.starts_with('>'));
    if (bits != type.plus && bits != type.minus) {
      throw InputError(fmt::format("entry {} is neither 1 nor -1", k));
    }
    spins[k] = bits == type.plus ? 1 : -1;
  }
  return spins;
}

}  // namespace kasteleyn::io
