#include "scanfactor/tracking.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "common/linear_algebra.hpp"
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

/// A PixelMatch as a pass reads it. Most have no information matrix, and should not load room for one.
struct Observation {
  Eigen::Vector3d point;
  Pixel pixel;
  std::optional<Pixel> right_pixel;
  double precision;  ///< 1 / sigma, in the direction that is known best.
  double translation_weight;
  std::unique_ptr<Eigen::Matrix4d> whitening;  ///< Times `precision`, the root of the information. Null for none.
};

Observation observation_of(const PixelMatch& match, std::size_t index) {
  if (!match.point.allFinite() || !match.pixel.allFinite() || (match.right_pixel && !match.right_pixel->allFinite()) ||
      !match.information.allFinite()) {
    throw std::invalid_argument(fmt::format("match {} holds a number that is not finite", index));
  }
  require_positive("a match's sigma", match.sigma);
  require_within("a match's translation_weight", match.translation_weight, 0, 1);
  Observation observation = {match.point, match.pixel, match.right_pixel, 1 / match.sigma, match.translation_weight,
                             {}};
  if (match.information.size() == 0) return observation;

  const int size = match.right_pixel ? 4 : 2;
  if (match.information.rows() != size || match.information.cols() != size) {
    throw std::invalid_argument(fmt::format("the information of match {0} must be {1}x{1}", index, size));
  }
  Eigen::Matrix4d information = Eigen::Matrix4d::Zero();
  information.topLeftCorner(size, size) = match.information;
  const auto axes = eigensystem(information);
  const double largest = axes.values[3];
  if (!information.isApprox(information.transpose(), 1e-6) || !(largest > 0) || axes.values[0] < -1e-9 * largest) {
    throw std::invalid_argument(
        fmt::format("the information of match {} must be symmetric, positive semi-definite and not zero", index));
  }
  observation.precision = std::sqrt(largest);
  observation.whitening = std::make_unique<Eigen::Matrix4d>(axes.vectors.transpose());
  for (int i = 0; i < 4; ++i) observation.whitening->row(i) *= std::sqrt(std::max(axes.values[i] / largest, 0.0));
  return observation;
}

class TrackingCost final : public Cost {
 public:
  TrackingCost(const StereoPair& cameras, const std::vector<PixelMatch>& matches, const TrackingOptions& options)
      : cameras_(checked(cameras)),
        options_(options),
        max_error_(options.max_error.value_or(ceiling_residual(cameras.left).norm())) {
    require_positive("kernel_scale", options.kernel_scale);
    require_positive("max_error", max_error_);
    if (options.far_depth) require_positive("far_depth", *options.far_depth);
    matches_.reserve(matches.size());
    for (std::size_t i = 0; i < matches.size(); ++i) matches_.push_back(observation_of(matches[i], i));
  }

  std::size_t size() const override { return matches_.size(); }
  std::string name() const override { return "tracking"; }

 private:
  [[gnu::flatten]] Linearization evaluate(const Pose& T_target_source, Matches* /*matches*/) const override {
    const Eigen::Matrix3d R_body_target = T_target_source.linear().transpose();
    const Eigen::Vector3d position = T_target_source.translation();
    Linearization result;
    RowSums sums;
    for (const Observation& match : matches_) {
      const Eigen::Vector3d point = R_body_target * (match.point - position);
      if (match.right_pixel) {
        add<2>(point, {view_of(cameras_.left, point, match.pixel), view_of(cameras_.right, point, *match.right_pixel)},
               match, sums, result);
      } else {
        add<1>(point, {view_of(cameras_.left, point, match.pixel)}, match, sums, result);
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

  /// The views' rows mixed by the whitening, which has four rows however many views there are.
  template <std::size_t Views>
  static std::array<Projection, 2> whitened(const std::array<Projection, Views>& views,
                                            const Eigen::Matrix4d& whitening) {
    std::array<Projection, 2> mixed = {views[0], views[0]};
    for (Eigen::Index i = 0; i < 2; ++i) {
      mixed[i].pixel.setZero();
      mixed[i].by_point.setZero();
      for (Eigen::Index j = 0; j < Eigen::Index{Views}; ++j) {
        mixed[i].pixel += whitening.block<2, 2>(2 * i, 2 * j) * views[j].pixel;
        mixed[i].by_point += whitening.block<2, 2>(2 * i, 2 * j) * views[j].by_point;
      }
    }
    return mixed;
  }

  template <std::size_t Views>
  void add(const Eigen::Vector3d& point, const std::array<Projection, Views>& views, const Observation& match,
           RowSums& sums, Linearization& result) const {
    const double ceiling = max_error_ * max_error_;
    double squared = 0;
    for (const Projection& view : views) squared += view.depth > 0 ? view.pixel.squaredNorm() : ceiling;
    if (!(squared < ceiling)) {
      result.cost += loss_for(match, ceiling).value / 2;
    } else if (!match.whitening) {
      add_rows(point, views, squared, match, sums, result);
    } else {
      const std::array<Projection, 2> mixed = whitened(views, *match.whitening);
      add_rows(point, mixed, mixed[0].pixel.squaredNorm() + mixed[1].pixel.squaredNorm(), match, sums, result);
    }
  }

  template <std::size_t Views>
  void add_rows(const Eigen::Vector3d& point, const std::array<Projection, Views>& views, double squared,
                const Observation& match, RowSums& sums, Linearization& result) const {
    const ScalarLoss loss = loss_for(match, squared);
    result.cost += loss.value / 2;
    if (loss.weight == 0) return;

    ++result.inliers;
    const double root_weight = loss.weight == 1 ? match.precision : std::sqrt(loss.weight) * match.precision;
    const double by_depth = options_.far_depth ? std::min(1.0, *options_.far_depth / views[0].depth) : 1;
    for (const Projection& view : views) sums.add(point, view, root_weight, by_depth * match.translation_weight);
  }

  ScalarLoss loss_for(const Observation& match, double squared_pixels) const {
    return loss_of(options_.kernel, options_.kernel_scale, squared_pixels * match.precision * match.precision);
  }

  StereoPair cameras_;
  std::vector<Observation> matches_;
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
  return std::make_shared<TrackingCost>(cameras, std::exchange(matches, {}), options);
}

}  // namespace scanfactor
