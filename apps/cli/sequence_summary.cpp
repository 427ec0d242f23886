#include "cli/sequence_summary.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "cli/summary.hpp"

namespace scanfactor::cli {

std::size_t SequenceSummary::trusted_scans() const {
  return std::count_if(poses.begin(), poses.end(), [](const Verdict& verdict) { return verdict.trusted(); });
}

Json SequenceSummary::as_json() const {
  Json object = {{"scans", poses.size()},
                 {"trusted_scans", trusted_scans()},
                 {"interrupted", poses.size() < scans.size()},
                 {"milliseconds", milliseconds}};
  if (errors) {
    object["ate_m"] = errors->ate;
    object["rpe_m"] = errors->rpe.translation;
    object["rpe_deg"] = errors->rpe.rotation / degree;
  }
  imu.add_to(object);
  Json& verdicts = object["verdicts"] = Json::array();
  for (std::size_t i = 0; i < poses.size(); ++i) {
    const ScanPose& pose = poses[i];
    Json entry = {{"scan", scans.name(i)},
                  {"matched", pose.matched},
                  {"point_time", pose.point_time ? Json(*pose.point_time) : Json()},
                  {"voxel_size", pose.voxel_size},
                  {"segment", pose.segment}};
    add_verdict(pose, entry);
    entry["step_covariance"] = rows_of(pose.step_covariance);
    add_inertial(pose, entry);
    verdicts.push_back(std::move(entry));
  }
  return object;
}

void SequenceSummary::print() const {
  fmt::print("{} scans, {} trusted, voxel {:g}, {:.1f} ms a scan\n", poses.size(), trusted_scans(),
             poses.back().voxel_size, milliseconds / static_cast<double>(poses.size()));
  const auto deskewed = std::find_if(poses.begin(), poses.end(), [](const auto& pose) { return pose.point_time; });
  if (deskewed == poses.end()) {
    fmt::print("not deskewed: each pose is for its scan as a whole\n");
  } else {
    const bool at_stamp = deskewed->point_time == scans.stamp(deskewed - poses.begin());
    const char* instant = deskewed->point_time == 0 ? "time 0 of its scan's points"
                          : at_stamp                ? "its scan's stamp"
                                                    : "its scan's first point";
    fmt::print("deskewed: each pose is for {}\n", instant);
  }
  if (!errors) return;
  fmt::print("ATE {:.4f} m, RPE {:.4f} m and {:.4f} deg a step\n", errors->ate, errors->rpe.translation,
             errors->rpe.rotation / degree);
}

}  // namespace scanfactor::cli
