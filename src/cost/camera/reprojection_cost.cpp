#include "scanfactor/tracking.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "common/require.hpp"
#include "cost/camera/pinhole.hpp"
#include "cost/scalar_loss.hpp"

namespace scanfactor {
namespace {

/// Weighted rows of [J r], gathered by column so that their products run on whole vectors.
class RowSums {
 public:
  /// Adds a view's two rows. A step (w, v) of the body moves the point by `point x w - v`.
  void add(const Eigen::Vector3d& point, const Projection& view, double root_weight, double translation_weight) {
    const Eigen::Matrix<double, 2, 3> J = root_weight * view.by_point;
    auto rows = rows_.middleRows<2>(used_);
    rows.col(0) = J.col(1) * point.z() - J.col(2) * point.y();
    rows.col(1) = J.col(2) * point.x() - J.col(0) * point.z();
    rows.col(2) = J.col(0) * point.y() - J.col(1) * point.x();
    rows.middleCols<3>(3) = -translation_weight * J;
    rows.col(6) = root_weight * view.pixel;
    used_ += 2;
    if (used_ == capacity) flush();
  }

  void store_in(Linearization& result) {
    rows_.bottomRows(capacity - used_).setZero();
    flush();
    result.H = sums_.leftCols<6>().selfadjointView<Eigen::Upper>();
    result.g = sums_.col(6);
  }

 private:
  void flush() {
    for (int i = 0; i < 6; ++i) {
      for (int j = i; j < 7; ++j) sums_(i, j) += rows_.col(i).dot(rows_.col(j));
    }
    used_ = 0;
  }

  /// Enough rows for a fast matrix product, and few enough for the first cache.
  static constexpr int capacity = 32;
  Eigen::Matrix<double, capacity, 7> rows_;
  Eigen::Matrix<double, 6, 7> sums_ = Eigen::Matrix<double, 6, 7>::Zero();
  int used_ = 0;
};

class TrackingCost final : public Cost {
 public:
  TrackingCost(const StereoPair& cameras, std::vector<PixelMatch> matches, const TrackingOptions& options)
      : cameras_(checked(cameras)),
        matches_(std::move(matches)),
        options_(options),
        max_error_(options.max_error.value_or(ceiling_residual(cameras.left).norm())) {
    require_positive("kernel_scale", options.kernel_scale);
    require_positive("max_error", max_error_);
    if (options.far_depth) require_positive("far_depth", *options.far_depth);
    for (std::size_t i = 0; i < matches_.size(); ++i) {
      const PixelMatch& match = matches_[i];
      if (!match.point.allFinite() || !match.pixel.allFinite() ||
          (match.right_pixel && !match.right_pixel->allFinite())) {
        throw std::invalid_argument(fmt::format("match {} holds a number that is not finite", i));
      }
      require_positive("a match's sigma", match.sigma);
    }
  }

  std::size_t size() const override { return matches_.size(); }
  std::string name() const override { return "tracking"; }

 private:
  [[gnu::flatten]] Linearization evaluate(const Pose& T_target_source, Matches* /*matches*/) const override {
    const Eigen::Matrix3d R_body_target = T_target_source.linear().transpose();
    const Eigen::Vector3d position = T_target_source.translation();
    Linearization result;
    RowSums sums;
    for (const PixelMatch& match : matches_) {
      const Eigen::Vector3d point = R_body_target * (match.point - position);
      if (match.right_pixel) {
        add<2>(point, {view_of(cameras_.left, point, match.pixel), view_of(cameras_.right, point, *match.right_pixel)},
               match.sigma, sums, result);
      } else {
        add<1>(point, {view_of(cameras_.left, point, match.pixel)}, match.sigma, sums, result);
      }
    }
    sums.store_in(result);
    return result;
  }

  /// The projection, with its pixel counted from the one seen.
  static Projection view_of(const Pinhole& camera, const Eigen::Vector3d& point, const Pixel& seen) {
    Projection view = project(camera, point);
    view.pixel -= seen;
    return view;
  }

  template <std::size_t Views>
  void add(const Eigen::Vector3d& point, const std::array<Projection, Views>& views, double sigma, RowSums& sums,
           Linearization& result) const {
    const double ceiling = max_error_ * max_error_;
    double squared = 0;
    for (const Projection& view : views) {
      squared += view.depth > 0 ? view.pixel.squaredNorm() : ceiling;
    }
    const bool inside = squared < ceiling;
    const double precision = 1 / sigma;
    const ScalarLoss loss =
        loss_of(options_.kernel, options_.kernel_scale, (inside ? squared : ceiling) * precision * precision);
    result.cost += loss.value / 2;
    if (!inside || loss.weight == 0) return;

    ++result.inliers;
    const double root_weight = loss.weight == 1 ? precision : std::sqrt(loss.weight) * precision;
    const double translation_weight = options_.far_depth ? std::min(1.0, *options_.far_depth / views[0].depth) : 1;
    for (const Projection& view : views) sums.add(point, view, root_weight, translation_weight);
  }

  StereoPair cameras_;
  std::vector<PixelMatch> matches_;
  TrackingOptions options_;
  double max_error_;
};

}  // namespace

std::shared_ptr<const Cost> make_tracking_cost(const Pinhole& camera, std::vector<PixelMatch> matches,
                                               const TrackingOptions& options) {
  for (std::size_t i = 0; i < matches.size(); ++i) {
    if (matches[i].right_pixel) {
      throw std::invalid_argument(fmt::format("match {} has a right_pixel, which needs a StereoPair", i));
    }
  }
  return make_tracking_cost(StereoPair{camera, camera}, std::move(matches), options);
}

std::shared_ptr<const Cost> make_tracking_cost(const StereoPair& cameras, std::vector<PixelMatch> matches,
                                               const TrackingOptions& options) {
  return std::make_shared<TrackingCost>(cameras, std::move(matches), options);
}

}  // namespace scanfactor
