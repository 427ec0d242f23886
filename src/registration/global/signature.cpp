#include "registration/global/signature.hpp"

#include <algorithm>

#include "common/parallel.hpp"

namespace scanfactor {

Eigen::VectorXf signature_of(const Keypoints& scan) {
  constexpr int descriptor_length = std::tuple_size_v<Descriptor>;
  if (scan.descriptors.empty()) return Eigen::VectorXf::Zero(Eigen::Index{descriptor_length} * descriptor_length);
  const Eigen::Map<const Eigen::MatrixXf> all(scan.descriptors[0].data(), descriptor_length,
                                              static_cast<Eigen::Index>(scan.descriptors.size()));
  const Eigen::VectorXf mean = all.rowwise().mean();
  Eigen::ArrayXXf moments = Eigen::ArrayXXf::Zero(all.rows(), all.rows());
  Eigen::ArrayXf centred;
  for (Eigen::Index keypoint = 0; keypoint < all.cols(); ++keypoint) {
    centred = all.col(keypoint) - mean;
    for (Eigen::Index i = 0; i < all.rows(); ++i) moments.col(i) += centred[i] * centred;
  }
  moments /= static_cast<float>(all.cols());
  return (moments.sign() * moments.abs().sqrt()).reshaped();
}

std::vector<std::vector<std::size_t>> likest_scans(const std::vector<const Keypoints*>& scans, std::size_t count) {
  std::vector<Eigen::VectorXf> signatures(scans.size());
  parallel_for(scans.size(), [&](std::size_t i) { signatures[i] = signature_of(*scans[i]); });
  std::vector<std::vector<std::size_t>> likest(scans.size());
  parallel_for(scans.size(), [&](std::size_t i) {
    std::vector<std::pair<float, std::size_t>> others;
    for (std::size_t j = 0; j < scans.size(); ++j) {
      if (j != i) others.emplace_back((signatures[i] - signatures[j]).squaredNorm(), j);
    }
    std::sort(others.begin(), others.end());
    for (std::size_t k = 0; k < std::min(count, others.size()); ++k) likest[i].push_back(others[k].second);
  });
  return likest;
}

}  // namespace scanfactor
