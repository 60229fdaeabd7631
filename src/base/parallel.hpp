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

}  // namespace kasteleyn::base
