// Options and results in words, so that a front end spells them as the command line and Python do.
#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "scanfactor/align.hpp"

namespace scanfactor {

enum class ImuStatus;
enum class Scene;

template <class Choice>
using Words = std::vector<std::pair<std::string, Choice>>;

/// Every value of a choice, with its word.
template <class Choice>
Words<Choice> words_for() = delete;
template <>
Words<Method> words_for();
template <>
Words<RobustKernel> words_for();
template <>
Words<NdtSearch> words_for();
template <>
Words<NdtCovariance> words_for();
template <>
Words<NdtHessian> words_for();
template <>
Words<bool LockedAxes::*> words_for();
template <>
Words<Status> words_for();
template <>
Words<ImuStatus> words_for();
template <>
Words<RotationForm> words_for();
template <>
Words<Scene> words_for();

std::string_view to_string(Method method);

/// What the status means.
std::string_view explanation_of(Status status);

/// The names of the options that differ from their defaults and have no effect, such as "max_distance" for NDT.
std::vector<std::string> ignored_options(const RegistrationOptions& options);

/// If two clouds' intensities seem to be on different scales, which the colour methods cannot compare, says how.
std::optional<std::string> describe_intensity_mismatch(const Cloud& target, const Cloud& source);

/// A weak direction of `source`, such as "shifting along (0.99, 0.10, 0.00)".
std::string describe_direction(const Vector6& step, const Cloud& source);

/// Text from a user, such as a file name, with its control characters spelled out so that it cannot steer a terminal.
std::string printable(std::string_view text);

}  // namespace scanfactor
