#pragma once

#include <cstddef>
#include <functional>

namespace kasteleyn::base {

/// The cores that this process may use.
unsigned available_cores();

/// Calls task(index, worker) for each index below `count`, handing indices out in order as workers come free.
/// Worker 0 is the calling thread, and there are at most `threads` workers. The first exception ends the
/// handing out, and is rethrown once all workers have finished.
void parallel_for(std::size_t count, unsigned threads,
                  const std::function<void(std::size_t, unsigned)>& task);

/// Calls task(first, end) on blocks that cover `count` items of `item_size` elements each, in parallel if
/// there are enough of them to pay for the threads.
template <class Task>
void parallel_blocks(std::size_t count, std::size_t item_size, unsigned threads, const Task& task) {
  constexpr std::size_t block_size = std::size_t{1} << 19;
  const std::size_t blocks = threads > 1 ? count * item_size / block_size : 1;
  if (blocks <= 1) return task(0, count);
  parallel_for(blocks, threads, [&](std::size_t block, unsigned /*worker*/) {
    task(count * block / blocks, count * (block + 1) / blocks);
  });
}

}  // namespace kasteleyn::base
