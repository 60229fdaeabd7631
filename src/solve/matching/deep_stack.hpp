#pragma once

#include <atomic>
#include <cstddef>
#include <functional>

namespace kasteleyn::solving {

/// Runs `task` to its end on a thread with a stack of the given size, and passes on its exception. Meanwhile
/// the calling thread polls `should_stop`, if there is one, and raises the task's flag when it says so.
void run_on_deep_stack(std::size_t stack_bytes,
                       const std::function<void(const std::atomic<bool>& stop)>& task,
                       const std::function<bool()>& should_stop);

}  // namespace kasteleyn::solving
