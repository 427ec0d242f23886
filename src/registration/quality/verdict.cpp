#include "registration/quality/verdict.hpp"

#include "common/linear_algebra.hpp"
#include "common/se3.hpp"
#include "registration/quality/evidence.hpp"
#include "registration/quality/sample_size.hpp"

namespace scanfactor {
namespace {

/// Six unknowns fit fewer points than this by chance. More would refuse small but real overlaps.
constexpr std::size_t fewest_inliers = 20;
/// Likewise, as a share of the source.
constexpr double least_overlap = 0.02;
/// A surface with nothing near it may simply be out of the other scan's view, so it counts against the fit this little.
constexpr double weight_of_unmet = 0.1;

using Steps = Eigen::MatrixXd;  ///< As columns.

/// Directions x, sorted by the ratio x' part x / x' whole x, and scaled to make the divisor 1.
struct Ratios {
  Ratios(const Matrix6& part, const Matrix6& whole, const Steps& among) {
    if (among.cols() == 0) return;
    Eigen::MatrixXd divisor = projected(whole, among);
    divisor.diagonal() = (divisor.diagonal() * (1 + 1e-6)).array() + 1e-100;
    const auto system = generalized_eigensystem(projected(part, among), divisor);
    values = system.values;
    directions = product(among, system.vectors);
  }

  Eigen::VectorXd values;
  Steps directions = Steps(6, 0);
};

Steps free_steps(const FreeAxes& free_axes, const Pose& T) {
  const Matrix6 basis = free_axes.basis(T);
  Steps steps(6, 0);
  for (int k = 0; k < 6; ++k) {
    if (free_axes.is_locked(k)) continue;
    steps.conservativeResize(6, steps.cols() + 1);
    steps.rightCols(1) = basis.col(k);
  }
  return steps;
}

/// The ground fixes only one direction, so however much of it agrees, the worst direction does not gain. Turns are left
/// out: a few far points would decide them, and a wrong turn spoils some shift as well.
double fit_in_worst_direction(const Evidence& evidence, double least_observability) {
  const Steps shifts = Steps::Identity(6, 6).rightCols(3);
  const Matrix6 expected = evidence.near + weight_of_unmet * (evidence.all - evidence.near);
  // Where there is next to nothing to agree with, a lack of agreement says nothing.
  const Ratios offered(evidence.near, evidence.motion, shifts);
  const Ratios fit(evidence.agreeing, expected,
                   offered.directions.rightCols((offered.values.array() > 2 * least_observability).count()));
  return fit.values.size() > 0 ? std::clamp(fit.values[0], 0.0, 1.0) : 0;
}

/// The sandwich estimate from the point-to-plane residuals, point by point and patch by patch (Liang and Zeger 1986),
/// plus the step to their optimum, which stands for the bias of the method that found the pose.
void estimate_covariance(const Steps& seen, const Evidence& evidence, double spacing, Judgement& judgement) {
  const Linearization& residuals = evidence.residuals;
  const Steps whitened = Ratios(Matrix6::Zero(), residuals.H, seen).directions;
  const Matrix6 inverse = outer_product(whitened, whitened);
  const Matrix6 noise = inverse * evidence.scatter * inverse, patches = inverse * evidence.patches * inverse;
  const Vector6 step = inverse * residuals.g;
  const double float_noise = 1e-5 * spacing;
  judgement.verdict.covariance = noise + patches + float_noise * float_noise * inverse + step * step.transpose();
  judgement.noise_variance = noise.cwiseProduct(evidence.motion).sum() / evidence.motion(3, 3);
  judgement.patch_variance = patches.cwiseProduct(evidence.motion).sum() / evidence.motion(3, 3);
}

Status status_of(const Verdict& verdict, std::size_t inliers, bool settled, double least_fit) {
  if (inliers < fewest_inliers || verdict.inlier_fraction < least_overlap) return Status::no_overlap;
  if (verdict.fit < least_fit) return Status::poor_fit;
  if (!verdict.weak_directions.empty()) return Status::degenerate;
  return settled ? Status::converged : Status::iteration_limit;
}

Judgement weigh(const Evidence& evidence, double spacing, double radius, const Steps& free, bool settled,
                const VerdictLimits& limits = {}) {
  const std::size_t inliers = evidence.residuals.inliers;
  const double squared_radius = radius * radius;
  Judgement result;
  result.sample_size = evidence.points;
  result.settled = settled;
  result.agreeing_normals = evidence.agreeing.bottomRightCorner<3, 3>();
  Verdict& verdict = result.verdict;
  verdict.inlier_fraction = static_cast<double>(inliers) / static_cast<double>(evidence.points);

  if (inliers < fewest_inliers || evidence.motion(3, 3) == 0) {
    const Vector6 widest = (Vector6() << 1, 1, 1, squared_radius, squared_radius, squared_radius).finished();
    const Steps unknown = Ratios(Matrix6::Zero(), widest.cwiseInverse().asDiagonal(), free).directions;
    verdict.covariance = outer_product(unknown, unknown);
    return result;
  }

  const Ratios observability(evidence.shared, evidence.motion, free);
  const Eigen::Index weak_count = (observability.values.array() < limits.least_observability).count();
  result.weakest_support = evidence.motion(3, 3) * (free.cols() > 0 ? observability.values[0] : 1);
  // Each moves the points by one unit of length, on average.
  const Steps weak = observability.directions.leftCols(weak_count) * std::sqrt(evidence.motion(3, 3));
  const Steps measures = product(evidence.motion, weak) / evidence.motion(3, 3);
  result.degeneracy = outer_product(measures, measures);
  for (const auto& step : weak.colwise()) verdict.weak_directions.emplace_back(step);
  estimate_covariance(observability.directions.rightCols(free.cols() - weak_count), evidence, spacing, result);
  verdict.covariance += squared_radius * outer_product(weak, weak);
  verdict.fit = fit_in_worst_direction(evidence, limits.least_observability);
  verdict.status = status_of(verdict, inliers, settled, limits.least_fit);

  return result;
}

/// Lasers differ in gain, and brightness falls with range. That pattern travels with the sensor, and agrees with itself
/// wherever the two sensors coincide; so intensities prove nothing unless the sensor has moved along the weak
/// directions.
bool sensor_has_moved(const ScanData& target, const ScanData& source, const Pose& T, const Matrix6& degeneracy) {
  const Vector6 move = se3_log(translation_by(target.origin() - source.origin()) * T);
  return move.dot(degeneracy * move) > source.spacing() * source.spacing();
}

/// The same points are held in more directions. Their count and their motion stay as they are.
Evidence with_intensities(Evidence evidence, const Evidence& intensities) {
  for (const auto sum : {&Evidence::all, &Evidence::near, &Evidence::agreeing, &Evidence::shared, &Evidence::scatter,
                         &Evidence::patches})
    evidence.*sum += intensities.*sum;
  evidence.residuals.H += intensities.residuals.H;
  evidence.residuals.g += intensities.residuals.g;
  return evidence;
}

}  // namespace

Judgement judge_sample(const Pyramid& target, const Pyramid& source, std::size_t size, const Pose& T_target_source,
                       const FreeAxes& free_axes, bool settled) {
  const auto sample = source.sample_of_surface(size);
  const ScanData &fixed = target.surface(), &moving = *sample;
  const Steps free = free_steps(free_axes, T_target_source);
  const Evidence surfaces = gather_evidence(fixed, moving, T_target_source);
  Judgement judgement = weigh(surfaces, moving.spacing(), source.radius(), free, settled);
  judgement.agreeing_normals /= moving.share_of_scan();
  judgement.sample_size = sufficient_sample_size(surfaces, judgement, source.surface().size());
  if (judgement.sample_size > moving.size()) return judgement;
  // Intensities are far noisier than ranges, so they speak only where those cannot.
  if (judgement.verdict.status == Status::degenerate && source.is_photometric() &&
      sensor_has_moved(fixed, moving, T_target_source, judgement.degeneracy)) {
    const Evidence intensities = gather_evidence(fixed, moving, T_target_source, Modality::intensity);
    Judgement with_both =
        weigh(with_intensities(surfaces, intensities), moving.spacing(), source.radius(), free, settled);
    if (!with_both.is_bad()) return with_both;
  }
  return judgement;
}

Judgement judge(const Pyramid& target, const Pyramid& source, const Pose& T_target_source, const FreeAxes& free_axes,
                bool settled, std::size_t least_sample_size) {
  for (std::size_t size = std::max(least_sample_size, source.first_sample_size());;) {
    Judgement judgement = judge_sample(target, source, size, T_target_source, free_axes, settled);
    if (judgement.sample_size <= size) return judgement;
    size = judgement.sample_size;
  }
}

Judgement judge(const Evidence& evidence, double spacing, double radius, const Pose& T_target_source,
                const FreeAxes& free_axes, bool settled, const VerdictLimits& limits) {
  return weigh(evidence, spacing, radius, free_steps(free_axes, T_target_source), settled, limits);
}

Matrix6 observed_part(const Evidence& evidence, double floor) {
  if (evidence.motion(3, 3) == 0) return Matrix6::Zero();
  const Ratios observability(evidence.shared, evidence.motion, Steps::Identity(6, 6));
  const Steps measures = product(evidence.motion, observability.directions);
  Steps weighted = measures;
  for (int k = 0; k < 6; ++k) weighted.col(k) *= std::max(observability.values[k] - floor, 0.0);
  return outer_product(weighted, measures);
}

Verdict in_cloud_frame(Verdict verdict, const Pose& T_cloud_origin) {
  const Matrix6 change = adjoint(T_cloud_origin);
  const Matrix6 covariance = carried(verdict.covariance, T_cloud_origin);
  verdict.covariance = 0.5 * (covariance + covariance.transpose());
  for (Vector6& direction : verdict.weak_directions) direction = (change * direction).normalized();
  return verdict;
}

}  // namespace scanfactor
