// The sums from which a verdict is drawn. They come from the surfaces alone, so they mean the same for every method.
#pragma once

#include "cost/lidar/range_weights.hpp"
#include "scan/scan_data.hpp"
#include "scanfactor/cost.hpp"

namespace scanfactor {

/// How the source's surfaces meet the target's at one pose. Each matrix is a sum of J' W J over a set of source points,
/// with each point weighed by how far its normal can be believed; x' H x then says how far a step x moves them.
struct Evidence {
  Matrix6 all;       ///< Every point, along its normal.
  Matrix6 near;      ///< Points with some target point near, along their normals.
  Matrix6 agreeing;  ///< Points on the target's surface and parallel to it, along their normals.
  Matrix6 motion;    ///< The same points, in any direction.
  /// The same points, along their own normal times the target's. The noise in one normal would pass for structure;
  /// in the product of two it cancels.
  Matrix6 shared;
  /// The same points, along the normal, weighed only by their squared distance from the surface.
  Matrix6 scatter;
  /// Point to plane over the same points, unweighted.
  Linearization residuals;
  std::size_t points = 0;
  /// The sum of g g' over patches of the source, g being the residuals' gradient in one. Errors that neighbours share
  /// add up within a patch, where `scatter` takes them to cancel.
  Matrix6 patches = Matrix6::Zero();
  /// Fewer see errors that are shared more widely, and give a noisier estimate of them.
  static constexpr std::size_t most_patches = 12;
};

/// What holds a point: its surface, or the gradient of its intensity, which then takes the normal's part.
enum class Modality { surface, intensity };

/// The pose runs between the scans' origins.
Evidence gather_evidence(const ScanData& target, const ScanData& source, const Pose& T_target_source,
                         Modality modality = Modality::surface);

struct Counterparts;

/// The same where each source point's counterpart is known already. No normal is believed less than `least_weight`.
Evidence gather_evidence(const Counterparts& target, const ScanData& source, const Pose& T_target_source,
                         double least_weight, const RangeWeights& weights = {});

}  // namespace scanfactor
