// Between Eigen's types and the vector code's.
#pragma once

#include "common/simd/rows.hpp"
#include "scanfactor/geometry.hpp"

namespace scanfactor {

inline Row to_row(const Eigen::Vector3d& v, double w = 0) {
  return {static_cast<float>(v.x()), static_cast<float>(v.y()), static_cast<float>(v.z()), static_cast<float>(w)};
}

inline Eigen::Vector3d to_vector(const Row& row) { return {row.x, row.y, row.z}; }

inline SymmetricRows to_rows(const Eigen::Matrix3d& m) {
  return {to_row(m.diagonal()), to_row({m(0, 1), m(0, 2), m(1, 2)})};
}

inline Eigen::Matrix3d to_matrix(const SymmetricRows& rows) {
  const Row& on = rows.diagonal;
  const Row& off = rows.off_diagonal;
  Eigen::Matrix3d m;
  m << on.x, off.x, off.y, off.x, on.y, off.z, off.y, off.z, on.z;
  return m;
}

inline Motion to_motion(const Pose& T) {
  // Far enough to match nothing, near enough to fit a float.
  const Eigen::Vector3d t = T.translation().cwiseMax(-1e18).cwiseMin(1e18);
  return {to_row(T.linear().row(0), t.x()), to_row(T.linear().row(1), t.y()), to_row(T.linear().row(2), t.z())};
}

}  // namespace scanfactor
