// Files, and sequences of scans.
#include "module.hpp"

namespace scanfactor::python {

namespace {

/// The bytes of a `bytes` object, which the caller keeps alive.
struct Bytes {
  std::string_view view;
};

}  // namespace

template <>
struct Convert<Bytes> {
  static Bytes in(nb::handle given, const std::string& name) {
    if (!nb::isinstance<nb::bytes>(given)) refuse_type(name, "bytes", given);
    const auto bytes = nb::borrow<nb::bytes>(given);
    return {{bytes.c_str(), bytes.size()}};
  }
};

template <>
struct Convert<FileContents> {
  static nb::object out(FileContents contents) {
    return nb::make_tuple(to_python(std::move(contents.cloud)), contents.dropped, to_python(contents.fields),
                          to_python(contents.scans));
  }
};

template <>
struct Convert<Trajectory> {
  static Trajectory in(nb::handle given, const std::string& /*name*/) {
    return {from_python<std::vector<Pose>>(given.attr("poses"), "poses"),
            from_python<std::optional<std::vector<double>>>(given.attr("stamps"), "stamps")
                .value_or(std::vector<double>())};
  }
  static nb::object out(const Trajectory& trajectory) {
    return from_package("Trajectory")(to_python(trajectory.poses),
                                      trajectory.stamps.empty() ? nb::none() : to_python(trajectory.stamps));
  }
};

void bind_files(const Binder& binder) {
  using Scans = const ScanSequence&;
  binder.add_long("read_cloud", {"file", "options"}, read_cloud);
  binder.add("read_cloud_message", {"message"}, [](Bytes message) { return read_cloud_message(message.view); });
  binder.add("write_cloud", {"file", "cloud"}, write_cloud);
  binder.add("describe_output_risk", {"file", "cloud"}, describe_output_risk);
  binder.add_long("write_moved_cloud", {"file", "source", "T_target_source", "T_target_end", "target", "options"},
                  [](const Path& file, const Path& source, const Pose& begin, const std::optional<Pose>& end,
                     const Path& target, const ReadOptions& options) {
                    write_moved_cloud(file, source, {begin, end, target}, options);
                  });
  binder.add("write_stations", {"file", "scans", "poses"}, write_stations);
  binder.add_long("inspect", {"path", "options"}, inspect);
  binder.add("read_pose", {"file"}, read_pose);
  binder.add("read_trajectory", {"file"}, read_trajectory);
  binder.add("write_trajectory", {"file", "trajectory"}, write_trajectory);
  binder.add("poses_of_scans", {"trajectory", "scans"}, poses_of_scans);
  binder.add("poses_where_covered", {"trajectory", "scans"}, poses_where_covered);
  binder.add("read_positions", {"file", "scans", "sigma"}, read_positions);
  binder.add("read_imu", {"path", "options"}, read_imu);
  binder.add("write_imu", {"file", "samples"}, write_imu);
  binder.add("read_bundle_problem", {"file"}, read_bundle_problem);
  binder.add("write_bundle_problem", {"file", "problem"}, write_bundle_problem);
  binder.add("check_output", {"file"}, check_output);
  binder.add("check_cloud_output", {"file"}, check_cloud_output);
  binder.add("check_trajectory_output", {"file"}, check_trajectory_output);

  binder.add("open_scans", {"path", "options"},
             [](const Path& path, const ReadOptions& options) { return ScanSequence(path, options); });
  binder.add("ScanSequence_size", {"self"}, [](Scans scans) { return scans.size(); });
  binder.add("ScanSequence_name", {"self", "index"}, [](Scans scans, std::size_t i) { return scans.name(i); });
  binder.add("ScanSequence_stamp", {"self", "index"}, [](Scans scans, std::size_t i) { return scans.stamp(i); });
  binder.add("ScanSequence_frame", {"self", "index"}, [](Scans scans, std::size_t i) { return scans.frame(i); });
  binder.add("ScanSequence_pose", {"self", "index"}, [](Scans scans, std::size_t i) { return scans.pose(i); });
  binder.add_long("ScanSequence_read", {"self", "index"}, [](Scans scans, std::size_t i) { return scans.read(i); });
  binder.add("ScanSequence_T_camera_sensor", {"self"}, [](Scans scans) { return scans.T_camera_sensor(); });
}

}  // namespace scanfactor::python
