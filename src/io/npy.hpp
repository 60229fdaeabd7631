#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "kasteleyn/model.hpp"

/// NumPy's .npy format, for states.
namespace kasteleyn::io {

constexpr std::string_view npy_signature = "\x93NUMPY";

using Shape = std::vector<std::uint64_t>;

/// (height, width) for a lattice, with a third axis for the sites of a larger cell; else (spins,).
Shape shape_of(const Model& model);

/// What precedes the bytes of an int8 array in C order.
std::string npy_header(const Shape& shape);

/// The entries in C order, of an array of any signed integer or floating type. It must be flat or have the
/// given shape, and hold nothing but 1 and -1.
std::vector<std::int8_t> parse_npy_spins(std::string_view bytes, const Shape& wanted);

}  // namespace kasteleyn::io
