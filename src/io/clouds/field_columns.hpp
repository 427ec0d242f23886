// Which of a file's columns holds which field of a Cloud. Names are guessed here alone, so every format agrees.
#pragma once

#include <array>
#include <optional>

#include "io/clouds/columns.hpp"

namespace scanfactor::io {

template <std::size_t N>
using ColumnGroup = std::array<const Column*, N>;

/// It points into the columns.
struct FieldColumns {
  explicit FieldColumns(const PointColumns& points);

  std::optional<ColumnGroup<3>> position, color, normal;
  const Column* intensity = nullptr;
  const Column* packed_color = nullptr;  ///< Only where there are no channels.
  const Column* time = nullptr;
  const Column* ring = nullptr;
};

/// The name without letter case, punctuation, a unit or CloudCompare's "scalar_".
std::string field_name(const Column& column);

}  // namespace scanfactor::io
