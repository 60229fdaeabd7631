#include <vector>

#include "cli/commands.hpp"

int main(int argc, char** argv) {
  namespace cli = kasteleyn::cli;
  const std::vector<cli::Command> commands = {cli::solve_command(), cli::generate_command()};
  return cli::run_program("kasteleyn", commands, argc, argv);
}
