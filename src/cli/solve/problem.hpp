#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "cli/common/command.hpp"
#include "kasteleyn/model.hpp"

namespace kasteleyn::cli {

/// A model, and where it came from: a family or a file.
struct Problem {
  Model model;
  std::optional<Family> family;
  std::uint64_t index = 0;
  std::string file;
  std::string format;
  std::string duplicates;
};

/// `boundary` stands for --boundary, which may name more than a Boundary.
Problem load_problem(const Arguments& arguments, std::optional<Boundary> boundary);

}  // namespace kasteleyn::cli
