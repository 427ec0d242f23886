// A factor of one's own, and how check_derivatives finds a mistake in it. See docs/custom-factors.md.
#include <gtsam/geometry/Pose3.h>
#include <gtsam/inference/Symbol.h>
#include <scanfactor/graph/check_derivatives.hpp>
#include <scanfactor/graph/optional_jacobians.hpp>

#include <cstdio>

namespace {

/// A measured height. With `naive` it takes a step's translation to be in the world's frame.
class HeightFactor : public gtsam::NoiseModelFactor {
 public:
  HeightFactor(gtsam::Key pose, double height, bool naive)
      : NoiseModelFactor(gtsam::noiseModel::Isotropic::Sigma(1, 0.1), gtsam::KeyVector{pose}),
        height_(height),
        naive_(naive) {}

  gtsam::Vector unwhitenedError(const gtsam::Values& values, scanfactor::OptionalJacobians H) const override {
    const auto pose = values.at<gtsam::Pose3>(front());
    if (H) {
      const gtsam::Matrix3 R = naive_ ? gtsam::Matrix3::Identity() : pose.rotation().matrix();
      (*H)[0] = (gtsam::Matrix16() << 0, 0, 0, R.row(2)).finished();
    }
    return gtsam::Vector1(pose.z() - height_);
  }

 private:
  double height_;
  bool naive_;
};

}  // namespace

int main() try {
  const gtsam::Symbol pose('x', 0);
  gtsam::Values values;
  values.insert(pose, gtsam::Pose3(gtsam::Rot3::Ypr(2.0, 0.7, -1.1), {1, 2, 3}));

  const auto right = scanfactor::check_derivatives(HeightFactor(pose, 5, false), values);
  const auto wrong = scanfactor::check_derivatives(HeightFactor(pose, 5, true), values);
  std::printf("With R: %s\nWith I: %s", right.ok ? "correct" : right.message.c_str(), wrong.message.c_str());
  return right.ok && !wrong.ok ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
