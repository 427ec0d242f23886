// What the factors of a single measurement share: checking it, comparing it and printing it.
#pragma once

#include <gtsam/linear/NoiseModel.h>

#include <string>

#include "common/require.hpp"

namespace scanfactor {

inline void require_noise_of(std::size_t dimensions, const gtsam::SharedNoiseModel& noise) {
  if (noise && noise->dim() == dimensions) return;
  throw std::invalid_argument(
      fmt::format("noise must have {} dimensions, not {}", dimensions, noise ? noise->dim() : 0));
}

template <class Vector>
void require_all_finite(std::string_view name, const Vector& vector) {
  for (const double entry : vector) require_option(true, name, entry, "finite");
}

template <class Matrix>
bool within(double tolerance, const Matrix& a, const Matrix& b) {
  return (a - b).cwiseAbs().maxCoeff() <= tolerance;
}

template <class Vector>
std::string spelled(const Vector& vector) {
  std::string text;
  for (const double entry : vector) text += fmt::format("{}{}", text.empty() ? "(" : ", ", entry);
  return text + ")";
}

}  // namespace scanfactor
