#include "cost/continuous_time/sweep_cost.hpp"

#include <fmt/core.h>

#include "cloud/deskew.hpp"
#include "common/linear_algebra.hpp"
#include "common/parallel.hpp"
#include "common/se3.hpp"
#include "common/simd/convert.hpp"
#include "cost/continuous_time/sweep_kernel.hpp"
#include "cost/lidar/method_table.hpp"
#include "cost/lidar/point_terms.hpp"
#include "cost/sums.hpp"

namespace scanfactor {
namespace {

using Cubic = std::array<Eigen::Matrix<double, 6, 12>, sweep_degree + 1>;

/// How the pose at phase u follows steps of the two ends, as the coefficients of a cubic in u. All steps are on the
/// left, in the frame of the two poses. The cubic meets the exact matrix at four phases, the ends among them.
Cubic interpolation_jacobian(const Pose& begin, const Pose& end) {
  const Vector6 twist = se3_log(end * begin.inverse());
  const Matrix6 from_end = inverse_of(se3_left_jacobian(twist));
  const Eigen::Vector4d phases(-1, -std::sqrt(2.0) + 1, std::sqrt(2.0) - 1, 1);
  Eigen::Matrix4d powers;
  powers << Eigen::Vector4d::Ones(), phases, phases.cwiseAbs2(), phases.array().cube().matrix();
  const Eigen::Matrix4d to_coefficients = powers.inverse();

  Cubic cubic;
  cubic.fill(Cubic::value_type::Zero());
  for (int node = 0; node < 4; ++node) {
    const double t = (phases[node] + 1) / 2;
    const Matrix6 share_of_end = t * se3_left_jacobian(t * twist) * from_end;
    Cubic::value_type exact;
    exact << Matrix6::Identity() - share_of_end, share_of_end;
    for (int power = 0; power < 4; ++power) cubic[power] += to_coefficients(power, node) * exact;
  }
  return cubic;
}

const ScanData& checked(const ScanData& source, Method method) {
  if (family_of(method) != MethodFamily::continuous_time) {
    throw std::invalid_argument(fmt::format("method {} is a cost of one pose: use make_cost", entry_of(method).name));
  }
  if (source.phases().empty() && source.size() > 0) refuse_without_times("the source");
  return source;
}

class SweepScanCost : public SweepCost {
 public:
  SweepScanCost(std::shared_ptr<const ScanData> target, std::shared_ptr<const ScanData> source,
                const CostOptions& options, Frames frames)
      : target_(std::move(target)),
        source_(std::move(source)),
        method_(options.method),
        T_origin_target_(frames == Frames::clouds ? translation_by(-target_->origin()) : Pose::Identity()),
        T_source_origin_(frames == Frames::clouds ? translation_by(source_->origin()) : Pose::Identity()),
        kernel_(make_sweep_kernel({*target_, checked(*source_, method_), with_defaults(options, target_->spacing())})) {
  }

  std::size_t size() const override { return source_->size(); }
  std::string name() const override { return std::string(entry_of(method_).name); }

  SweepLinearization linearize(const Pose& T_target_begin, const Pose& T_target_end) const override {
    return evaluate({T_target_begin, T_target_end}, nullptr);
  }
  SweepLinearization linearize_matched(const Pose& T_target_begin, const Pose& T_target_end,
                                       Matches& matches) const override {
    return evaluate({T_target_begin, T_target_end}, &matches);
  }

  std::vector<Correspondence> correspondences(const SweepEnds& ends, const SweepEnds& matched_at) const {
    const auto run = [&](const PointTerms& each) {
      Matches matches;
      evaluate(matched_at, &matches);
      evaluate(ends, &matches, &each);
    };
    const Vector6 twist = se3_log(ends.begin.inverse() * ends.end);
    return correspondences_from(*target_, *source_, kernel_->traits(), run,
                                [&](std::size_t i, const Eigen::Vector3d& point) {
                                  return ends.begin * se3_exp((source_->phases()[i] + 1.0) / 2 * twist) * point;
                                });
  }

 private:
  SweepLinearization evaluate(const SweepEnds& ends, Matches* matches, const PointTerms* each = nullptr) const {
    if (!ends.begin.affine().allFinite() || !ends.end.affine().allFinite()) {
      throw std::invalid_argument("a pose holds a number that is not finite");
    }
    const Pose begin = T_origin_target_ * ends.begin * T_source_origin_,
               end = T_origin_target_ * ends.end * T_source_origin_;
    const Vector6 half = se3_log(begin.inverse() * end) / 2;
    const Pose middle = begin * se3_exp(half);
    SweepPass pass = {{}, to_row(half.head<3>()), to_row(half.tail<3>().cwiseMax(-1e15).cwiseMin(1e15))};
    pass.middle.pose = to_motion(middle);
    pass.middle.each = each;
    if (matches != nullptr) use_matches(*matches, ends.begin, padded(size()), kernel_->traits(), pass.middle);
    const auto by_power = sum_by_power(pass);

    // The kernel's steps turn about the middle pose's origin, along the target's axes.
    const Pose T_kernel_target = translation_by(-middle.translation()) * T_origin_target_;
    const Pose kernel_begin = T_kernel_target * ends.begin, kernel_end = T_kernel_target * ends.end;
    Cubic J = interpolation_jacobian(kernel_begin, kernel_end);
    for (auto& coefficient : J) {
      coefficient.leftCols<6>() *= adjoint(kernel_begin);
      coefficient.rightCols<6>() *= adjoint(kernel_end);
    }
    SweepLinearization result;
    for (std::size_t i = 0; i < J.size(); ++i) {
      result.g += J[i].transpose() * by_power[i].g;
      for (std::size_t j = 0; j < J.size(); ++j)
        result.H += J[i].transpose().lazyProduct((by_power[i + j].H * J[j]).eval());
    }
    result.inliers = by_power[0].inliers;
    result.cost = by_power[0].cost + static_cast<double>(size() - result.inliers) * kernel_->traits().outlier_cost;
    return result;
  }

  std::array<Linearization, 2 * sweep_degree + 1> sum_by_power(const SweepPass& pass) const {
    std::vector<SweepSums<float>> blocks((size() + block_size - 1) / block_size);
    parallel_for_blocks(size(), block_size, [&](std::size_t begin, std::size_t end) {
      blocks[begin / block_size] = kernel_->sum_block(pass, begin, end);
    });
    std::array<Linearization, 2 * sweep_degree + 1> by_power;
    for (std::size_t power = 0; power < by_power.size(); ++power) {
      Sums<double> sums{};
      for (const SweepSums<float>& block : blocks) add_block(block[power], sums);
      by_power[power] = assemble(sums);
    }
    return by_power;
  }

  std::shared_ptr<const ScanData> target_, source_;
  Method method_;
  Pose T_origin_target_, T_source_origin_;
  std::unique_ptr<SweepKernel> kernel_;
};

class SweepCostOfScans final : public SweepScanCost, public CostInputs {
 public:
  explicit SweepCostOfScans(const CostInputs& inputs)
      : SweepScanCost(ScanData::of(inputs.target), ScanData::of(inputs.source), inputs.options, Frames::clouds),
        CostInputs(inputs) {}
};

}  // namespace

std::shared_ptr<const SweepCost> make_sweep_cost(std::shared_ptr<const ScanData> target,
                                                 std::shared_ptr<const ScanData> source, const CostOptions& options,
                                                 Frames frames) {
  return std::make_shared<SweepScanCost>(std::move(target), std::move(source), options, frames);
}

std::shared_ptr<const SweepCost> make_sweep_cost(const Scan& target, const Scan& source, const CostOptions& options) {
  return std::make_shared<SweepCostOfScans>(CostInputs{target, source, options});
}

std::vector<Correspondence> correspondences_at(const SweepCost& cost, const SweepEnds& ends,
                                               const SweepEnds& matched_at) {
  return static_cast<const SweepCostOfScans&>(inputs_of(cost)).correspondences(ends, matched_at);
}

}  // namespace scanfactor
