#include "scanfactor/graph/check_derivatives.hpp"

#include <gmock/gmock.h>
#include <gtsam/inference/Symbol.h>
#include <gtsam/linear/HessianFactor.h>

#include <functional>

#include "graph/gtsam_compat.hpp"
#include "scanfactor/graph/position_factors.hpp"

namespace scanfactor {
namespace {

const gtsam::Key body_key = gtsam::Symbol('x', 0);
const gtsam::Key mark_key = gtsam::Symbol('l', 7);

using Mistake = std::function<void(std::vector<gtsam::Matrix>&)>;

/// The body's position minus the mark's, with whatever mistake the test makes in its Jacobians.
class OffsetFactor : public gtsam::NoiseModelFactor {
 public:
  explicit OffsetFactor(Mistake mistake = [](auto& /*jacobians*/) {})
      : NoiseModelFactor(gtsam::noiseModel::Isotropic::Sigma(3, 0.1), gtsam::KeyVector{body_key, mark_key}),
        mistake_(std::move(mistake)) {}

  gtsam::Vector unwhitenedError(const gtsam::Values& values, OptionalJacobians H) const override {
    gtsam::Matrix36 by_pose;
    const gtsam::Point3 position = values.at<gtsam::Pose3>(body_key).translation(by_pose);
    if (H) {
      *H = {by_pose, -gtsam::Matrix::Identity(3, 3)};
      mistake_(*H);
    }
    return position - values.at<gtsam::Point3>(mark_key);
  }

 private:
  Mistake mistake_;
};

/// The same cost as a bare NonlinearFactor, whose linearization the test may replace.
class BareFactor : public gtsam::NonlinearFactor {
 public:
  using Rewrite = std::function<gtsam::GaussianFactor::shared_ptr(const gtsam::GaussianFactor&)>;
  explicit BareFactor(Rewrite rewrite)
      : NonlinearFactor(gtsam::KeyVector{mark_key, body_key}), rewrite_(std::move(rewrite)) {}

  using NonlinearFactor::error;
  std::size_t dim() const override { return 3; }
  double error(const gtsam::Values& values) const override { return OffsetFactor().error(values); }
  gtsam::GaussianFactor::shared_ptr linearize(const gtsam::Values& values) const override {
    return rewrite_(*OffsetFactor().linearize(values));
  }

 private:
  Rewrite rewrite_;
};

/// A Hessian factor with one entry of its augmented matrix, and the mirror image, moved by `change`.
BareFactor hessian_factor(int row = 0, int column = 0, double change = 0) {
  return BareFactor([=](const gtsam::GaussianFactor& linear) {
    gtsam::Matrix augmented = linear.augmentedInformation();
    augmented(column, row) = augmented(row, column) += change;
    return make_gtsam_shared<gtsam::HessianFactor>(linear.keys(),
                                                   gtsam::SymmetricBlockMatrix(std::vector<int>{6, 3, 1}, augmented));
  });
}

gtsam::Values body_and_mark(double yaw, double gap) {
  gtsam::Values values;
  values.insert(body_key, gtsam::Pose3(gtsam::Rot3::Yaw(yaw), {1, 2, 3}));
  values.insert(mark_key, gtsam::Point3(1 + gap, 2, 3));
  return values;
}

std::vector<std::string> blocks_off(const DerivativeReport& report) {
  std::vector<std::string> names;
  for (const DerivativeBlock& block : report.blocks) {
    if (!block.ok) names.push_back(block.name);
  }
  EXPECT_EQ(report.ok, names.empty());
  return names;
}

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

TEST(CheckDerivatives, CatchesIdentityInPlaceOfTheRotationOnceThePoseIsTurned) {
  const OffsetFactor wrong([](auto& H) { H[0].rightCols(3).setIdentity(); });
  EXPECT_THAT(blocks_off(check_derivatives(OffsetFactor(), body_and_mark(2, 1))), IsEmpty());
  EXPECT_THAT(blocks_off(check_derivatives(wrong, body_and_mark(0, 1))), IsEmpty());
  EXPECT_THAT(blocks_off(check_derivatives(wrong, body_and_mark(2, 1))), ElementsAre("Jacobian of x0"));
}

TEST(CheckDerivatives, SaysWhatIsWrongWithAJacobian) {
  const auto message_for = [](const Mistake& mistake) {
    return check_derivatives(OffsetFactor(mistake), body_and_mark(2, 1)).message;
  };
  EXPECT_EQ(message_for([](auto& H) { H[1](1, 1) = -1.001; }),
            "Jacobian of l7: entry (1, 1) is -1.001, but numerically -1\n");
  EXPECT_THAT(message_for([](auto& H) { H[0] = gtsam::Matrix(); }), HasSubstr("0 by 0, but should be 3 by 6"));
  EXPECT_THAT(message_for([](auto& H) { H.pop_back(); }), HasSubstr("l7: it is 0 by 0"));
  EXPECT_THAT(message_for([](auto& H) { H[0](0, 0) = NAN; }), HasSubstr("not finite"));
}

TEST(CheckDerivatives, ChecksTheJacobianFactorOfABareFactor) {
  const auto scaled_by = [](double scale) {
    return BareFactor([=](const gtsam::GaussianFactor& linear) {
      auto rows = make_gtsam_shared<gtsam::JacobianFactor>(linear);
      rows->getA(rows->end() - 1) *= scale;
      return rows;
    });
  };
  EXPECT_THAT(blocks_off(check_derivatives(scaled_by(1), body_and_mark(2, 1))), IsEmpty());
  EXPECT_THAT(blocks_off(check_derivatives(scaled_by(-1), body_and_mark(2, 1))), ElementsAre("Jacobian of l7"));
}

TEST(CheckDerivatives, NamesTheWrongPartOfAHessianFactor) {
  const gtsam::Values optimum = body_and_mark(2, 0);
  EXPECT_THAT(blocks_off(check_derivatives(hessian_factor(), optimum)), IsEmpty());
  EXPECT_THAT(blocks_off(check_derivatives(hessian_factor(4, 7, 0.1), optimum)), ElementsAre("Hessian of l7, x0"));
  EXPECT_THAT(blocks_off(check_derivatives(hessian_factor(2, 9, 0.1), optimum)), ElementsAre("gradient of x0"));
  EXPECT_THAT(blocks_off(check_derivatives(hessian_factor(9, 9, 0.1), optimum)), ElementsAre("error"));
}

TEST(CheckDerivatives, CanLeaveOutAGaussNewtonHessian) {
  DerivativeOptions options;
  EXPECT_THAT(blocks_off(check_derivatives(hessian_factor(), body_and_mark(2, 1), options)),
              ElementsAre("Hessian of x0, x0"));
  options.hessian = false;
  EXPECT_THAT(blocks_off(check_derivatives(hessian_factor(), body_and_mark(2, 1), options)), IsEmpty());
}

}  // namespace
}  // namespace scanfactor
