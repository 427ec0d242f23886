// Random numbers that are the same on every machine and at any thread count (Steele, Lea and Flood 2014).
#pragma once

#include <cmath>
#include <cstdint>

#include "common/se3.hpp"

namespace scanfactor::simulation {

/// SplitMix64. It costs nothing to seed, and unlike the standard distributions it is the same in every C++ library.
/// Draw in separate statements or inside braces: the order of a function's arguments is up to the compiler.
class Random {
 public:
  explicit Random(std::uint64_t seed, std::uint64_t stream = 0) : state_(mixed(mixed(seed) + stream)) {}

  double uniform(double low, double high) {
    state_ += 0x9e3779b97f4a7c15;
    return low + (high - low) * static_cast<double>(mixed(state_) >> 11) * 0x1p-53;
  }

  bool chance(double probability) { return uniform(0, 1) < probability; }

  double normal() {
    const double radius = std::sqrt(-2 * std::log(1 - uniform(0, 1)));
    return radius * std::cos(uniform(0, 2 * pi));
  }

 private:
  static std::uint64_t mixed(std::uint64_t bits) {
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
    return bits ^ (bits >> 31);
  }

  std::uint64_t state_;
};

}  // namespace scanfactor::simulation
