// Solves a few seeded samples, or else the file that is named.

#include <iostream>
#include <kasteleyn/kasteleyn.hpp>

int main(int argc, char** argv) {
  kasteleyn::Solver solver;
  const auto print_ground_state = [&solver](const kasteleyn::Model& model) {
    const kasteleyn::Result result = solver.solve(model);
    std::cout << model.geometry() << ": " << result.energy.to_string() << ", " << to_string(result.status)
              << '\n';
  };

  try {
    if (argc > 1) {
      print_ground_state(kasteleyn::read_model(argv[1]).model);
      return 0;
    }
    kasteleyn::Family family;
    family.lattice.width = family.lattice.height = 64;
    for (std::uint64_t index = 0; index < 3; ++index)
      print_ground_state(kasteleyn::Model::from_family(family, index));
  } catch (const kasteleyn::InputError& error) {
    std::cerr << error.what() << '\n';
    return 2;
  }
}
