// The names that other programs give to coordinate columns, so that their files open as they are.
#pragma once

#include <string>
#include <vector>

namespace scanfactor::io {

/// A header's names, with the words of surveyors and of ParaView for the axes turned into x, y and z.
/// It refuses one that has latitudes in their place.
std::vector<std::string> with_axes_named(std::vector<std::string> names);

}  // namespace scanfactor::io
