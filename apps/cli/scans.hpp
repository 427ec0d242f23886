// Whole scans for the commands that match them.
#pragma once

#include <string>
#include <vector>

#include "scanfactor/io.hpp"

namespace scanfactor::cli {

/// Throws, naming the file, if the cloud has nothing to match.
void require_points(const Cloud& cloud, const std::string& name);

std::vector<Cloud> read_all(const ScanSequence& scans);
std::vector<std::string> names_of(const ScanSequence& scans);

}  // namespace scanfactor::cli
