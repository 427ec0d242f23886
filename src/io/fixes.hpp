// Measured positions, such as a GNSS receiver's. docs/cameras.md describes the rows.
#pragma once

#include <string_view>
#include <vector>

#include "scanfactor/geometry.hpp"

namespace scanfactor::io {

struct Fix {
  std::size_t row;
  std::size_t line;
  double stamp;
  Eigen::Vector3d position;
  Eigen::Vector3d sigmas;
};

struct FixFile {
  std::vector<Fix> fixes;
  std::size_t rows = 0;  ///< With those that hold no fix.
  bool stamped = false;
};

FixFile parse_fixes(std::string_view text, double default_sigma);

}  // namespace scanfactor::io
