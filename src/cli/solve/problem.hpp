#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "cli/common/command.hpp"
#include "kasteleyn/io.hpp"

namespace kasteleyn::cli {

/// A model, and where it came from: a family or a file.
struct Problem {
  Model model;
  std::optional<Family> family;
  std::uint64_t index = 0;
  std::string file;
  std::string format;
  std::string duplicates;
  std::vector<LabelledPin> pins;
};

/// `boundary` stands for --boundary, which may name more than a Boundary.
Problem load_problem(const Arguments& arguments, std::optional<Boundary> boundary);

}  // namespace kasteleyn::cli
