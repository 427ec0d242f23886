#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/vector.h>

#include "arrays.hpp"
#include "module.hpp"
#include "options.hpp"

namespace scanfactor::python {
namespace {

using Path = std::filesystem::path;

void bind_cloud_files(nb::module_& module) {
  module.def("read_cloud", [](const Path& file, const nb::dict& keywords) {
    const auto options = options_from<ReadOptions>(keywords);
    return to_fields(without_gil([&] { return read_cloud(file, options); }));
  });
  module.def("write_cloud", [](const Path& file, const nb::dict& fields) {
    const Cloud cloud = to_cloud(fields);
    without_gil([&] { write_cloud(file, cloud); });
  });
}

void bind_pose_files(nb::module_& module) {
  module.def("read_pose",
             [](const Path& file) { return to_array(without_gil([&] { return read_pose(file); }).matrix()); });
  module.def("read_trajectory", [](const Path& file) {
    const Trajectory trajectory = without_gil([&] { return read_trajectory(file); });
    nb::list poses;
    for (const Pose& pose : trajectory.poses) poses.append(to_array(pose.matrix()));
    return nb::make_tuple(poses, trajectory.stamps);
  });
  module.def("write_trajectory", [](const Path& file, const nb::list& poses, const std::vector<double>& stamps) {
    Trajectory trajectory{{}, stamps};
    for (const nb::handle pose : poses) trajectory.poses.push_back(to_pose(nb::cast<PoseArray>(pose)));
    without_gil([&] { write_trajectory(file, trajectory); });
  });
}

void bind_sequence(nb::module_& module) {
  nb::class_<ScanSequence>(module, "ScanSequence")
      .def("__init__",
           [](ScanSequence* scans, const Path& path, const nb::dict& keywords) {
             const auto options = options_from<ReadOptions>(keywords);
             without_gil([&] { new (scans) ScanSequence(path, options); });
           })
      .def("size", &ScanSequence::size)
      .def("stamp", &ScanSequence::stamp)
      .def("name", [](const ScanSequence& scans, std::size_t i) { return to_text(scans.name(i)); })
      .def("read", [](const ScanSequence& scans,
                      std::size_t i) { return to_fields(without_gil([&] { return scans.read(i); })); })
      .def("T_camera_sensor", [](const ScanSequence& scans) {
        const std::optional<Pose> pose = scans.T_camera_sensor();
        return pose ? to_array(pose->matrix()) : nb::none();
      });
}

}  // namespace

void bind_files(nb::module_& module) {
  bind_cloud_files(module);
  bind_pose_files(module);
  bind_sequence(module);
}

}  // namespace scanfactor::python
