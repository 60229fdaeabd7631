#include "solve/extended/sheet.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <utility>

namespace kasteleyn::solving {
namespace {

/// More would follow the noise, and take too much time and memory on a long strip.
std::uint32_t terms_for(std::uint32_t side) {
  return static_cast<std::uint32_t>(std::clamp(std::sqrt(side) / 2, 2.0, 16.0));
}

/// Gram's polynomials, which are orthonormal on `steps` even steps. Row k holds that of degree k, at `places`
/// even steps across the same interval.
Sheet<float> gram_polynomials(std::uint32_t steps, std::uint32_t places) {
  const std::uint32_t terms = terms_for(steps);
  const auto coefficient = [steps](double k) {
    return k * std::sqrt((1 - (k * k / steps / steps)) / ((4 * k * k) - 1));
  };
  Sheet<float> table = {{places, terms}, std::vector<float>(std::size_t{places} * terms)};
  for (std::size_t place = 0; place < places; ++place) {
    const double x = ((2 * static_cast<double>(place) + 1) / places) - 1;
    double before = 0;
    double value = 1 / std::sqrt(steps);
    table.values[place] = static_cast<float>(value);
    for (std::uint32_t k = 1; k < terms; ++k) {
      const double rest = k == 1 ? 0 : coefficient(k - 1) * before;
      before = std::exchange(value, ((x * value) - rest) / coefficient(k));
      table.values[(std::size_t{k} * places) + place] = static_cast<float>(value);
    }
  }
  return table;
}

Sheet<float> transposed(const Sheet<float>& matrix) {
  const auto [width, height] = matrix.size;
  Sheet<float> result = {{height, width}, std::vector<float>(matrix.values.size())};
  for (std::size_t y = 0; y < height; ++y) {
    for (std::size_t x = 0; x < width; ++x) result.values[(x * height) + y] = matrix.values[(y * width) + x];
  }
  return result;
}

/// As matrices. The order of the additions is fixed, so the result is the same on every processor.
Sheet<float> product(const Sheet<float>& left, const Sheet<float>& right) {
  assert(left.size.width == right.size.height);
  const SheetSize size = {right.size.width, left.size.height};
  Sheet<float> result = {size, std::vector<float>(size.area())};
  for (std::size_t y = 0; y < size.height; ++y) {
    float* const row = &result.values[y * size.width];
    for (std::size_t k = 0; k < left.size.width; ++k) {
      const float factor = left.values[(y * left.size.width) + k];
      const float* const added = &right.values[k * size.width];
      for (std::size_t x = 0; x < size.width; ++x) row[x] += factor * added[x];
    }
  }
  return result;
}

}  // namespace

Sheet<float> trend_of(const Sheet<float>& sheet, SheetSize size) {
  const auto [width, height] = sheet.size;
  const Sheet<float> amounts =
      product(product(gram_polynomials(height, height), sheet), transposed(gram_polynomials(width, width)));
  return product(transposed(gram_polynomials(height, size.height)),
                 product(amounts, gram_polynomials(width, size.width)));
}

Sheet<float> sample_of(const Sheet<float>& sheet, SheetSize size) {
  assert(size.width >= 2 && size.height >= 2);
  std::vector<std::size_t> columns(size.width);
  for (std::size_t x = 0; x < size.width; ++x) columns[x] = x * (sheet.size.width - 1) / (size.width - 1);
  Sheet<float> sample = {size, {}};
  sample.values.reserve(size.area());
  for (std::size_t y = 0; y < size.height; ++y) {
    const std::size_t row = y * (sheet.size.height - 1) / (size.height - 1) * sheet.size.width;
    for (const std::size_t column : columns) sample.values.push_back(sheet.values[row + column]);
  }
  return sample;
}

}  // namespace kasteleyn::solving
