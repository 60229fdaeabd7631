#pragma once

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "support/scratch_folder.hpp"

namespace kasteleyn::support {

struct Outcome {
  int exit_code = 0;  ///< 128 + the signal, for a process that one ended.
  std::string out;
  std::string err;
};

/// A running command, with its standard streams in files. It is killed if nobody waits for it.
class Process {
 public:
  /// command[0] is the program, which is looked up in PATH.
  explicit Process(std::vector<std::string> command, std::string_view input = "") {
    std::vector<char*> argv;
    argv.reserve(command.size() + 1);
    for (std::string& word : command) argv.push_back(word.data());
    argv.push_back(nullptr);
    posix_spawn_file_actions_t streams;
    posix_spawn_file_actions_init(&streams);
    posix_spawn_file_actions_addopen(&streams, 0, folder_.file("in", input).c_str(), O_RDONLY, 0);
    posix_spawn_file_actions_addopen(&streams, 1, folder_.file("out", "").c_str(), O_WRONLY, 0);
    posix_spawn_file_actions_addopen(&streams, 2, folder_.file("err", "").c_str(), O_WRONLY, 0);
    const int error = posix_spawnp(&id_, argv[0], &streams, nullptr, argv.data(), environ);
    posix_spawn_file_actions_destroy(&streams);
    if (error != 0) throw std::runtime_error("cannot start " + command[0]);
  }
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process() {
    if (id_ == 0) return;
    kill(id_, SIGKILL);
    waitpid(id_, nullptr, 0);
  }

  [[nodiscard]] pid_t id() const { return id_; }
  void signal(int number) const {
    if (id_ != 0) kill(id_, number);
  }
  /// What it has written to standard error so far.
  [[nodiscard]] std::string err() const { return read_file(folder_.path("err")); }

  Outcome wait() {
    int status = 0;
    waitpid(std::exchange(id_, 0), &status, 0);
    return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), read_file(folder_.path("out")),
            err()};
  }

 private:
  ScratchFolder folder_;
  pid_t id_ = 0;
};

/// The command that runs the built program. The test's target defines KASTELEYN_PROGRAM.
inline std::vector<std::string> program(std::vector<std::string> arguments) {
  arguments.insert(arguments.begin(), KASTELEYN_PROGRAM);
  return arguments;
}

inline Outcome run(std::vector<std::string> arguments, std::string_view input = "") {
  return Process(program(std::move(arguments)), input).wait();
}

}  // namespace kasteleyn::support
