#include "scan/flat_scan.hpp"

#include "common/linear_algebra.hpp"
#include "common/median.hpp"
#include "common/simd/convert.hpp"

namespace scanfactor {
namespace {

Eigensystem<3> axes_of_points(const KdTree& tree, std::size_t begin, std::size_t end, std::size_t stride) {
  Eigen::Vector3d sum = Eigen::Vector3d::Zero();
  Eigen::Matrix3d squares = Eigen::Matrix3d::Zero();
  double count = 0;
  for (std::size_t i = begin; i < end; i += stride, ++count) {
    const Eigen::Vector3d point = to_vector(tree.points()[i]);
    sum += point;
    squares += point * point.transpose();
  }
  return principal_axes((squares - sum * sum.transpose() / count) / count);
}

}  // namespace

Row upright_of_2d_scan(const KdTree& tree, double spacing) {
  constexpr std::size_t run = KdTree::leaf_size / 2;
  if (tree.size() < run) return {};
  const auto whole = axes_of_points(tree, 0, tree.size(), 1 + tree.size() / 128);
  if (whole.values[0] > 1e-4 * spacing * spacing) return {};

  // A patch of a plane is as flat, but spreads both ways wherever one looks.
  std::vector<double> widths;
  for (std::size_t first = 0; first + run <= tree.size(); first += run * (1 + tree.size() / 1024)) {
    const Eigen::Vector3d variances = axes_of_points(tree, first, first + run, 1).values;
    widths.push_back(variances[2] > 0 ? variances[1] / variances[2] : 1);
  }
  return median(widths) < 0.15 ? to_row(whole.vectors.col(0)) : Row{};
}

}  // namespace scanfactor
