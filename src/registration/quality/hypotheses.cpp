#include "registration/quality/hypotheses.hpp"

#include <atomic>

#include "common/median.hpp"
#include "common/parallel.hpp"
#include "common/se3.hpp"
#include "common/simd/convert.hpp"
#include "cost/lidar/scan_cost.hpp"
#include "registration/local/coarse_to_fine.hpp"
#include "registration/local/solver.hpp"

namespace scanfactor {
namespace {

/// Less would let noise decide between the poses of a truly symmetric room; more would miss a lightly furnished one.
constexpr double clearly_better = 1.1;
/// A hypothesis goes on if it costs at most this many times as much after a few coarse steps.
constexpr double worth_a_closer_look = 1.2;
/// So many points show the axes of a scan, and whether it fits at all when it is turned.
constexpr std::size_t screened_points = 128;
/// So many show its extent.
constexpr std::size_t measured_points = 256;

/// The direction that most surfaces face, the one at right angles to it that most others face, and the third.
Eigen::Matrix3d axes_of_surfaces(const ScanData& scan) {
  const std::vector<Row>& normals = scan.normals();
  const auto commonest = [&](const Eigen::Vector3d& across, const Eigen::Vector3d& otherwise) {
    Eigen::Vector3d best = 1e-9 * otherwise;
    for (std::size_t i = 0; i < scan.size(); i += 2) {
      const Row& candidate = normals[i];
      if (std::abs(to_vector(candidate).dot(across)) > 0.2) continue;
      Eigen::Array4f sum = Eigen::Array4f::Zero();
      for (const Row& normal : normals) {
        const float cosine = candidate.x * normal.x + candidate.y * normal.y + candidate.z * normal.z;
        sum += static_cast<float>(std::abs(cosine) > 0.98F) * cosine * normal.w * Eigen::Array4f::MapAligned(&normal.x);
      }
      const Eigen::Vector3d support = sum.head<3>().cast<double>();
      if (support.squaredNorm() > best.squaredNorm()) best = support;
    }
    return Eigen::Vector3d((best - best.dot(across) * across).normalized());
  };
  const Eigen::Vector3d first = commonest(Eigen::Vector3d::Zero(), Eigen::Vector3d::UnitZ());
  const Eigen::Vector3d second = commonest(first, first.unitOrthogonal());
  return (Eigen::Matrix3d() << first, second, first.cross(second)).finished();
}

/// The middle of the box with these axes that holds nearly all of the scan.
Eigen::Vector3d middle_of(const ScanData& scan, const Eigen::Matrix3d& axes) {
  Eigen::Vector3d middle = Eigen::Vector3d::Zero();
  std::vector<double> places(scan.size());
  for (const auto& axis : axes.colwise()) {
    for (std::size_t i = 0; i < scan.size(); ++i) places[i] = axis.dot(to_vector(scan.tree().points()[i]));
    middle += axis * (quantile(places, 0.03) + quantile(places, 0.97)) / 2;
  }
  return middle;
}

/// Half turns about the three axes, and for a middling fit quarter turns too.
std::vector<Eigen::Vector3d> symmetric_turns(const Eigen::Matrix3d& axes, double fit) {
  std::vector<Eigen::Vector3d> turns;
  for (const auto& axis : axes.colwise()) {
    turns.emplace_back(pi * axis);
    if (fit < 0.7) turns.insert(turns.end(), {pi / 2 * axis, -pi / 2 * axis});
  }
  return turns;
}

bool respects_locks(const Pose& T, const Eigen::Vector3d& turn, const FreeAxes& free_axes) {
  const Eigen::Matrix3d turns = free_axes.basis(T).topLeftCorner<3, 3>();
  return (turns.transpose() * turn.normalized()).norm() > 0.9;
}

std::shared_ptr<const Cost> plane_cost(const std::shared_ptr<const ScanData>& target,
                                       const std::shared_ptr<const ScanData>& source) {
  CostOptions options;
  options.method = Method::plane;
  return std::make_shared<ScanCost>(target, source, options, Frames::origins);
}

SolverOptions rough_solver(int iterations) {
  SolverOptions options;
  options.max_iterations = iterations;
  options.tolerance = 5e-3;
  options.matches = {};
  return options;
}

}  // namespace

void test_rotated_hypotheses(const Pyramid& target, const Pyramid& source, const Pose& T_target_source,
                             const FreeAxes& free_axes, Judgement& judgement) {
  Verdict& verdict = judgement.verdict;
  if (!verdict.trusted() || verdict.fit * clearly_better >= 1) return;
  const int coarsest = source.levels() - 1;
  const auto cost_at = [&](int level) { return plane_cost(target.level(level), source.sample(level)); };
  const auto few = source.sample_of_surface(screened_points);
  const auto screen = plane_cost(target.level(coarsest), few);
  const double own_cost = screen->linearize(T_target_source).cost;
  const Eigen::Matrix3d axes = axes_of_surfaces(*few);
  const Eigen::Vector3d middle = middle_of(*source.sample_of_surface(measured_points), axes);
  const Lazy<Eigen::Vector3d> targets_middle;
  const auto find_targets_middle = [&] {
    return middle_of(*sample_of(target.level(0), measured_points), T_target_source.linear() * axes);
  };

  const auto fits_better = [&](const Eigen::Vector3d& turn) {
    if (!respects_locks(T_target_source, turn, free_axes)) return false;
    // A room that is not square fits itself only at a corner after a quarter turn, with the two middles apart.
    const Eigen::Vector3d place = turn.norm() < 3 ? targets_middle.get(find_targets_middle) : T_target_source * middle;
    Pose start = T_target_source;
    start.linear() *= so3_exp(turn);
    start.translation() = place - start.linear() * middle;
    const Solution hypothesis = solve(*screen, start, rough_solver(4), FreeAxes());
    if (hypothesis.linearization.cost > worth_a_closer_look * own_cost) return false;

    CoarseToFine descent([](int /*level*/) { return rough_solver(8); });
    const Pose T = descent.descend({coarsest}, cost_at, hypothesis.T_target_source, FreeAxes()).T_target_source;
    if (gap_between(T, T_target_source).rotation < pi / 4) return false;
    const Verdict other = judge(target, source, T, FreeAxes(), true).verdict;
    // A bare corridor fits itself turned round, but for its intensities.
    if (other.status == Status::degenerate && source.is_photometric()) return false;
    return other.fit > clearly_better * verdict.fit && other.inlier_fraction > verdict.inlier_fraction;
  };
  const std::vector<Eigen::Vector3d> turns = symmetric_turns(axes, verdict.fit);
  std::atomic<bool> is_beaten = false;
  parallel_for(turns.size(), [&](std::size_t i) {
    if (!is_beaten && fits_better(turns[i])) is_beaten = true;
  });
  if (is_beaten) verdict.status = Status::poor_fit;
}

}  // namespace scanfactor
