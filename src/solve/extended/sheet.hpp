#pragma once

#include <cstdint>
#include <vector>

namespace kasteleyn::solving {

struct SheetSize {
  std::uint32_t width = 0;
  std::uint32_t height = 0;

  [[nodiscard]] std::size_t area() const { return std::size_t{width} * height; }
};

/// A value for one bond or face of the unit cell, in each cell of a rectangle, row by row.
template <class Value>
struct Sheet {
  SheetSize size;
  std::vector<Value> values;
};

/// The polynomial of low degree in x and y that fits the sheet best, stretched to a size. Unlike an average
/// over nearby cells it keeps a slope up to the rim, and follows finer detail there than in the middle.
Sheet<float> trend_of(const Sheet<float>& sheet, SheetSize size);

/// Evenly spaced values of the sheet, from corner to corner. Both sides must be at least 2.
Sheet<float> sample_of(const Sheet<float>& sheet, SheetSize size);

}  // namespace kasteleyn::solving
