#include "app/summary.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

namespace scanfactor::app {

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
}

void add_effort(const Counts& counts, const Scale& scale, double milliseconds, Json& object) {
  object["iterations"] = counts.linearizations;
  object["trials"] = counts.trials;
  object["match_updates"] = counts.match_updates;
  object["scale"] = {{"voxel_size", scale.voxel_size},
                     {"max_distance", scale.max_distance},
                     {"resolution", scale.resolution},
                     {"kernel_scale", scale.kernel_scale},
                     {"levels", scale.levels}};
  object["milliseconds"] = milliseconds;
}

std::string explanation_of(Status status) {
  switch (status) {
    case Status::converged:
      return "the surfaces agree and fix the pose";
    case Status::degenerate:
      return "the overlap does not fix every direction; along the weak ones the pose keeps its initial value";
    case Status::poor_fit:
      return "too few surfaces agree, or a turned pose fits better, so this one is probably wrong; try a better "
             "--initial";
    case Status::no_overlap:
      return "the clouds hardly meet; check --initial and that they share a unit of length";
    case Status::iteration_limit:
      return "the pose was still moving; raise --max-iterations";
  }
  return "";
}

std::string describe_direction(const Vector6& step, double radius) {
  const bool turns = radius * step.head<3>().norm() > step.tail<3>().norm();
  const Eigen::Vector3d axis = step.segment<3>(turns ? 0 : 3).normalized();
  return fmt::format("{} ({:.2f}, {:.2f}, {:.2f})", turns ? "turning about" : "shifting along", axis.x(), axis.y(),
                     axis.z());
}

std::string describe_effort(const Counts& counts, const Scale& scale, double milliseconds) {
  return fmt::format("voxel {:g}, {} levels, {} iterations, {:.1f} ms", scale.voxel_size, scale.levels,
                     counts.linearizations, milliseconds);
}

}  // namespace scanfactor::app
