#include "registration/quality/overlap.hpp"

#include <algorithm>

#include "common/se3.hpp"
#include "common/simd/convert.hpp"
#include "cost/lidar/method_table.hpp"
#include "scanfactor/align.hpp"

namespace scanfactor {

double share_within(double max_distance, const ScanData& target, const ScanData& source, const Pose& T_target_source) {
  if (source.size() == 0) return 0;
  std::vector<std::int32_t> nearest = find_nearest(target.tree(), source.tree().columns(), to_motion(T_target_source),
                                                   static_cast<float>(max_distance));
  nearest.resize(source.size());
  return 1 - static_cast<double>(std::count(nearest.begin(), nearest.end(), target.tree().none())) /
                 static_cast<double>(nearest.size());
}

double overlap(const Scan& target, const Scan& source, const Pose& T_target_source,
               std::optional<double> max_distance) {
  CostOptions options;
  options.max_distance = max_distance;
  const ScanData &fixed = *ScanData::of(target), &moving = *ScanData::of(source);
  return share_within(*with_defaults(options, target.spacing()).max_distance, fixed, moving,
                      translation_by(-fixed.origin()) * made_rigid(T_target_source, "T_target_source") *
                          translation_by(moving.origin()));
}

}  // namespace scanfactor
