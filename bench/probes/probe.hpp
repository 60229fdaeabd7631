#pragma once

#include <chrono>
#include <cstdint>
#include <ctime>
#include <map>
#include <string>
#include <string_view>

#include "kasteleyn/disorder.hpp"

namespace kasteleyn::bench {

/// A command line of NAME=VALUE words.
class Settings {
 public:
  Settings(int argc, char** argv) {
    for (int k = 1; k < argc; ++k) {
      const std::string_view word = argv[k];
      const std::size_t equals = word.find('=');
      values_.emplace(word.substr(0, equals), word.substr(equals + 1));
    }
  }

  [[nodiscard]] std::string text(const std::string& name, const std::string& fallback) const {
    return values_.contains(name) ? values_.at(name) : fallback;
  }
  [[nodiscard]] std::uint32_t count(const std::string& name, std::uint32_t fallback) const {
    return values_.contains(name) ? std::stoul(values_.at(name)) : fallback;
  }

  /// From size, height, lattice, boundary, disorder, dilution and seed, with the defaults of the program.
  [[nodiscard]] Family family() const {
    return {.lattice = {.cell = UnitCell::from_name(text("lattice", "square")),
                        .width = count("size", 100),
                        .height = count("height", count("size", 100)),
                        .boundary = boundary_from_string(text("boundary", "extended"))},
            .disorder = Disorder::from_string(text("disorder", "gaussian"), std::stod(text("dilution", "0"))),
            .seed = count("seed", 1)};
  }

 private:
  std::map<std::string, std::string> values_;
};

/// Runs from its construction.
class Stopwatch {
 public:
  [[nodiscard]] double wall_seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - wall_start_).count();
  }
  /// Of all threads of the process.
  [[nodiscard]] double processor_seconds() const { return processor_now() - processor_start_; }

 private:
  static double processor_now() {
    timespec now{};
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return static_cast<double>(now.tv_sec) + (1e-9 * static_cast<double>(now.tv_nsec));
  }

  std::chrono::steady_clock::time_point wall_start_ = std::chrono::steady_clock::now();
  double processor_start_ = processor_now();
};

}  // namespace kasteleyn::bench
