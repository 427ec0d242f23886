// The library's results as JSON and as text.
#pragma once

#include <string>

#include "app/output.hpp"
#include "scanfactor/align.hpp"

namespace scanfactor::app {

Json rows_of(const Eigen::MatrixXd& matrix);
void add_verdict(const Verdict& verdict, Json& object);
void add_effort(const Counts& counts, const Scale& scale, double milliseconds, Json& object);

/// What the status means, and what to try.
std::string explanation_of(Status status);
/// Such as "shifting along (0.99, 0.10, 0.00)". `radius` weighs turning against shifting.
std::string describe_direction(const Vector6& step, double radius);
std::string describe_effort(const Counts& counts, const Scale& scale, double milliseconds);

}  // namespace scanfactor::app
