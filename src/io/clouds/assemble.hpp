// From a parser's raw columns to a Cloud. Units are guessed here alone, so every format agrees.
#pragma once

#include <string>
#include <vector>

#include "io/clouds/columns.hpp"
#include "scanfactor/cloud.hpp"

namespace scanfactor::io {

struct LoadedCloud {
  Cloud cloud;
  std::vector<std::size_t> dropped_rows;  ///< Those that are invalid, or have a coordinate that is not finite.
  std::vector<std::string> fields;        ///< As the file names them, used or not.
};

/// Gives the columns their meaning, by name, and their units. This is the same for every format.
LoadedCloud assemble_cloud(const PointColumns& points);

}  // namespace scanfactor::io
