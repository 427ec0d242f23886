// The library's results as JSON and as text.
#pragma once

#include <string>

#include "cli/output.hpp"
#include "scanfactor/align.hpp"

namespace scanfactor::cli {

/// Whether the pose is probably wrong, and not only uncertain.
inline bool is_wrong(const Verdict& verdict) {
  return verdict.status == Status::poor_fit || verdict.status == Status::no_overlap;
}

Json rows_of(const Eigen::MatrixXd& matrix);
void add_verdict(const Verdict& verdict, Json& object);
void add_effort(const Counts& counts, const Scale& scale, double tolerance, double milliseconds, Json& object);

std::string describe_effort(const Counts& counts, const Scale& scale, double milliseconds);

}  // namespace scanfactor::cli
