#include "scan/flat_scan.hpp"

#include <Eigen/Eigenvalues>

#include "common/median.hpp"
#include "common/simd/convert.hpp"

namespace scanfactor {
namespace {

Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> principal_axes(const KdTree& tree, std::size_t begin, std::size_t end,
                                                              std::size_t stride) {
  Eigen::Vector3d sum = Eigen::Vector3d::Zero();
  Eigen::Matrix3d squares = Eigen::Matrix3d::Zero();
  double count = 0;
  for (std::size_t i = begin; i < end; i += stride, ++count) {
    const Eigen::Vector3d point = to_vector(tree.points()[i]);
    sum += point;
    squares += point * point.transpose();
  }
  Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> axes;
  axes.computeDirect((squares - sum * sum.transpose() / count) / count);
  return axes;
}

}  // namespace

Row upright_of_2d_scan(const KdTree& tree, double spacing) {
  constexpr std::size_t run = KdTree::leaf_size / 2;
  if (tree.size() < run) return {};
  const auto whole = principal_axes(tree, 0, tree.size(), 1 + tree.size() / 128);
  if (whole.eigenvalues()[0] > 1e-4 * spacing * spacing) return {};

  // A patch of a plane is as flat, but spreads both ways wherever one looks.
  std::vector<double> widths;
  for (std::size_t first = 0; first + run <= tree.size(); first += run * (1 + tree.size() / 1024)) {
    const Eigen::Vector3d variances = principal_axes(tree, first, first + run, 1).eigenvalues();
    widths.push_back(variances[2] > 0 ? variances[1] / variances[2] : 1);
  }
  return median(widths) < 0.15 ? to_row(whole.eigenvectors().col(0)) : Row{};
}

}  // namespace scanfactor
