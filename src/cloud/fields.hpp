// A cloud's fields as a list, so that code which treats them alike cannot forget one.
#pragma once

#include "scanfactor/cloud.hpp"

namespace scanfactor {

/// Calls `visit(name, member)` with a pointer to each member of Cloud, the points first.
template <class Visit>
void for_each_field(Visit&& visit) {
  visit("points", &Cloud::points);
  visit("intensities", &Cloud::intensities);
  visit("colors", &Cloud::colors);
  visit("times", &Cloud::times);
  visit("rings", &Cloud::rings);
  visit("normals", &Cloud::normals);
  visit("covariances", &Cloud::covariances);
}

/// Throws std::invalid_argument, naming the field, if one is neither empty nor as long as the points.
void check_field_sizes(const Cloud& cloud);

}  // namespace scanfactor
