#include <vector>

#include "cli/common/command.hpp"

int main(int argc, char** argv) {
  namespace cli = kasteleyn::cli;
  const std::vector<cli::Command> commands = {};
  return cli::run_program("kasteleyn", commands, argc, argv);
}
