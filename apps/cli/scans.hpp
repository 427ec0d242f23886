// Whole scans for the commands that match them.
#pragma once

#include <string>
#include <vector>

#include "scanfactor/io.hpp"
#include "scanfactor/methods.hpp"

namespace scanfactor::cli {

/// Throws, naming the file, if the cloud has nothing to match.
void require_points(const Cloud& cloud, const std::string& name);

std::vector<Cloud> read_all(const ScanSequence& scans);
std::vector<std::string> names_of(const ScanSequence& scans);

/// Warns, and returns true, if the method compares intensities and these are on different scales.
bool warn_of_intensities(Method method, const Cloud& target, const Cloud& source, const std::string& names);

}  // namespace scanfactor::cli
