#include "scanfactor/text.hpp"

#include <fmt/core.h>

#include "cloud/scale.hpp"
#include "cost/lidar/method_table.hpp"
#include "scanfactor/bundle_problem.hpp"

namespace scanfactor {

template <>
Words<Method> words_for() {
  Words<Method> words;
  for (const MethodEntry& entry : method_table()) words.emplace_back(entry.name, entry.method);
  return words;
}

template <>
Words<RobustKernel> words_for() {
  return {{"none", RobustKernel::none},
          {"truncated", RobustKernel::truncated},
          {"huber", RobustKernel::huber},
          {"cauchy", RobustKernel::cauchy},
          {"geman-mcclure", RobustKernel::geman_mcclure},
          {"welsch", RobustKernel::welsch}};
}

template <>
Words<NdtSearch> words_for() {
  return {{"direct1", NdtSearch::direct1}, {"direct7", NdtSearch::direct7}, {"direct27", NdtSearch::direct27}};
}

template <>
Words<NdtCovariance> words_for() {
  return {{"spread", NdtCovariance::spread}, {"averaged", NdtCovariance::averaged}};
}

template <>
Words<NdtHessian> words_for() {
  return {{"gauss-newton", NdtHessian::gauss_newton},
          {"weighted-newton", NdtHessian::weighted_newton},
          {"full-newton", NdtHessian::full_newton}};
}

template <>
Words<bool LockedAxes::*> words_for() {
  return {{"x", &LockedAxes::x},       {"y", &LockedAxes::y},         {"z", &LockedAxes::z},
          {"roll", &LockedAxes::roll}, {"pitch", &LockedAxes::pitch}, {"yaw", &LockedAxes::yaw}};
}

template <>
Words<Status> words_for() {
  Words<Status> all;
  for (const Status status : {Status::converged, Status::degenerate, Status::poor_fit, Status::no_overlap,
                              Status::iteration_limit, Status::ambiguous})
    all.emplace_back(to_string(status), status);
  return all;
}

template <>
Words<RotationForm> words_for() {
  return {{"small-angle", RotationForm::small_angle},
          {"rotation-vector", RotationForm::rotation_vector},
          {"quaternion", RotationForm::quaternion}};
}

std::string_view to_string(Method method) { return entry_of(method).name; }

std::string_view to_string(Status status) {
  switch (status) {
    case Status::converged:
      return "converged";
    case Status::degenerate:
      return "degenerate";
    case Status::poor_fit:
      return "poor_fit";
    case Status::no_overlap:
      return "no_overlap";
    case Status::ambiguous:
      return "ambiguous";
    case Status::iteration_limit:
      return "iteration_limit";
  }
  return "unknown";
}

std::string_view explanation_of(Status status) {
  switch (status) {
    case Status::converged:
      return "the surfaces agree and fix the pose";
    case Status::degenerate:
      return "the overlap does not fix every direction; along the weak ones the pose leans on its start";
    case Status::poor_fit:
      return "too few surfaces agree, or another pose fits better, so this one is probably wrong";
    case Status::no_overlap:
      return "the clouds hardly meet";
    case Status::ambiguous:
      return "two distinct poses fit about equally well";
    case Status::iteration_limit:
      return "the pose was still moving";
  }
  return "";
}

std::string describe_direction(const Vector6& step, const Cloud& source) {
  const double radius = radius_of(source, Eigen::Vector3d::Zero());
  const bool turns = radius * step.head<3>().norm() > step.tail<3>().norm();
  const Eigen::Vector3d axis = step.segment<3>(turns ? 0 : 3).normalized();
  return fmt::format("{} ({:.2f}, {:.2f}, {:.2f})", turns ? "turning about" : "shifting along", axis.x(), axis.y(),
                     axis.z());
}

std::string printable(std::string_view text) {
  std::string shown;
  for (const char character : text) {
    const auto code = static_cast<unsigned char>(character);
    shown += code < 0x20 || code == 0x7f ? fmt::format("\\x{:02x}", code) : std::string(1, character);
  }
  return shown;
}

}  // namespace scanfactor
