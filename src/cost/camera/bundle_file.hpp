// The parser behind read_bundle_problem(), apart from the file so that it can be fuzzed. It is part of scanfactor::io.
#pragma once

#include <string_view>

#include "scanfactor/bundle_problem.hpp"

namespace scanfactor {

/// read_bundle_problem() for decoded text. It throws io::Refusal.
BundleProblem parse_bundle_problem(std::string_view text);

}  // namespace scanfactor
