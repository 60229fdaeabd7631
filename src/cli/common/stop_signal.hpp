#pragma once

namespace kasteleyn::cli {

/// From now on SIGINT and SIGTERM only raise the flag that stop_requested() reads. SIGINT ends the process at
/// once if it comes a second or more after the first signal, since launchers may forward one signal twice.
void catch_stop_signals();

/// Safe on any thread.
bool stop_requested();

}  // namespace kasteleyn::cli
