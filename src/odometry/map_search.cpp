#include "odometry/map_search.hpp"

#include <cmath>

namespace scanfactor {
namespace {

/// The map is described anew if a scan calls for a spacing that is off by this ratio. Less would do so more often.
constexpr double ratio_to_describe_anew = 2;
/// Each scale describes the whole map, and the next scan is a better second chance than a third scale.
constexpr std::size_t scales_for_a_map = 2;
/// One sparse scan seldom proves its place, but chance seldom picks neighbouring places so many times in a row.
constexpr std::size_t sightings_to_confirm = 3;

}  // namespace

MapSearch::Result MapSearch::find(const Cloud& raw, const ScanData& scan, const PriorMap& map) {
  auto wanted = std::make_unique<Schedule>(std::vector{&raw}, RegistrationOptions());
  if (!map_ || std::abs(std::log(wanted->spacing(0) / schedule_->spacing(0))) > std::log(ratio_to_describe_anew)) {
    map_.reset();
    schedule_ = std::move(wanted);
    map_ =
        std::make_unique<DescribedScan>(Pyramid(map.thinned_to(schedule_->spacing(0)), schedule_->recipe(), "the map"));
  }
  const DescribedScan source(Pyramid(scan.cloud(), schedule_->recipe(), "the scan"));
  const GlobalPair found = search_pair(*map_, source, *schedule_, {false, FreeAxes(), scales_for_a_map});
  Result result = {found.judgement.verdict, map_->pyramid().T_cloud_origin() * found.T_target_source *
                                                source.pyramid().T_cloud_origin().inverse()};
  if (found.is_plausible && is_confirmed(result.T_world_sensor.translation(), source.pyramid().radius())) {
    result.verdict.status = Status::converged;
  }
  if (result.verdict.trusted() || found.T_alternative) sightings_.clear();
  return result;
}

bool MapSearch::is_confirmed(const Eigen::Vector3d& position, double radius) {
  const double step = sightings_.empty() ? HUGE_VAL : (position - sightings_.back()).norm();
  if (step > radius) sightings_.clear();
  // A sensor that stands still would only repeat its mistake.
  if (step > schedule_->spacing(1)) sightings_.push_back(position);
  return sightings_.size() >= sightings_to_confirm;
}

}  // namespace scanfactor
