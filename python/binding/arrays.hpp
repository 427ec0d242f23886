// Between NumPy's arrays and the library's types. The Python side has checked the shapes.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include "scanfactor/cloud.hpp"

namespace scanfactor::python {

namespace nb = nanobind;

using PoseArray = nb::ndarray<const double, nb::shape<4, 4>, nb::c_contig, nb::device::cpu>;

Pose to_pose(const PoseArray& array);
nb::object to_array(const Eigen::MatrixXd& matrix);

/// A cloud crosses as a dict of flat arrays, one for each field that it has.
Cloud to_cloud(const nb::dict& fields);
nb::dict to_fields(Cloud cloud);

/// Text that holds a file's name, which need not be UTF-8.
nb::object to_text(const std::string& text);

template <class Work>
auto without_gil(const Work& work) {
  const nb::gil_scoped_release release;
  return work();
}

}  // namespace scanfactor::python
