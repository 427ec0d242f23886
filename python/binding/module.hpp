// The compiled half of the package: plain values in and out. python/scanfactor gives them their shapes and types.
#pragma once

#include <nanobind/nanobind.h>

namespace scanfactor::python {

void bind_files(nanobind::module_& module);
void bind_matching(nanobind::module_& module);

}  // namespace scanfactor::python
