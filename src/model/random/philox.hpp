#pragma once

#include <array>
#include <cstdint>
#include <span>

namespace kasteleyn::model {

using PhiloxKey = std::array<std::uint32_t, 2>;
using PhiloxBlock = std::array<std::uint32_t, 4>;

/// Philox4x32-10.
PhiloxBlock philox(const PhiloxBlock& counter, const PhiloxKey& key);

constexpr std::size_t philox_batch_words = 32;

/// The blocks for `counter` and its successors in the first word. Takes whole batches of words.
void fill_philox(PhiloxBlock counter, const PhiloxKey& key, std::span<std::uint32_t> words);

}  // namespace kasteleyn::model
