#include "cli/summary.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

namespace scanfactor::cli {

Json rows_of(const Eigen::MatrixXd& matrix) {
  Json rows = Json::array();
  for (const auto& row : matrix.rowwise()) rows.push_back(std::vector<double>(row.begin(), row.end()));
  return rows;
}

void add_verdict(const Verdict& verdict, Json& object) {
  object["status"] = to_string(verdict.status);
  object["covariance"] = rows_of(verdict.covariance);
  Json& weak = object["weak_directions"] = Json::array();
  for (const Vector6& step : verdict.weak_directions) weak.push_back(std::vector<double>(step.begin(), step.end()));
  object["inlier_fraction"] = verdict.inlier_fraction;
  object["fit"] = verdict.fit;
  object["free_space_fraction"] = verdict.free_space_fraction;
}

void add_effort(const Counts& counts, const Scale& scale, double tolerance, double milliseconds, Json& object) {
  object["iterations"] = counts.linearizations;
  object["trials"] = counts.trials;
  object["match_updates"] = counts.match_updates;
  object["tolerance"] = tolerance;
  object["scale"] = {{"voxel_size", scale.voxel_size},
                     {"max_distance", scale.max_distance},
                     {"resolution", scale.resolution},
                     {"kernel_scale", scale.kernel_scale},
                     {"levels", scale.levels}};
  object["milliseconds"] = milliseconds;
}

std::string describe_effort(const Counts& counts, const Scale& scale, double milliseconds) {
  return fmt::format("voxel {:g}, {} levels, {} iterations, {:.1f} ms", scale.voxel_size, scale.levels,
                     counts.linearizations, milliseconds);
}

}  // namespace scanfactor::cli
