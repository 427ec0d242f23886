#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>

#include <mutex>

#include "arrays.hpp"
#include "module.hpp"
#include "options.hpp"
#include "scanfactor/se3.hpp"
#include "scanfactor/sweep.hpp"

namespace scanfactor::python {
namespace {

template <class AnyLinearization>
nb::dict linearization_fields(const AnyLinearization& linearization) {
  nb::dict fields;
  fields["H"] = to_array(linearization.H);
  fields["g"] = to_array(linearization.g).attr("ravel")();
  fields["cost"] = linearization.cost;
  fields["inliers"] = linearization.inliers;
  return fields;
}

nb::dict verdict_fields(const Verdict& verdict) {
  Eigen::MatrixXd weak(verdict.weak_directions.size(), 6);
  for (Eigen::Index i = 0; i < weak.rows(); ++i) weak.row(i) = verdict.weak_directions[i];
  nb::dict fields;
  fields["status"] = std::string(to_string(verdict.status));
  fields["covariance"] = to_array(verdict.covariance);
  fields["weak_directions"] = to_array(weak);
  fields["inlier_fraction"] = verdict.inlier_fraction;
  fields["fit"] = verdict.fit;
  return fields;
}

nb::dict fields_of(const Alignment& result) {
  nb::dict fields = verdict_fields(result);
  fields["T_target_source"] = to_array(result.T_target_source.matrix());
  fields["T_target_end"] = result.T_target_end ? to_array(result.T_target_end->matrix()) : nb::none();
  fields["iterations"] = result.counts.linearizations;
  fields["trials"] = result.counts.trials;
  fields["match_updates"] = result.counts.match_updates;
  fields["tolerance"] = result.tolerance;
  const auto& [voxel_size, max_distance, resolution, kernel_scale, levels] = result.scale;
  fields["scale"] = nb::make_tuple(voxel_size, max_distance, resolution, kernel_scale, levels);
  return fields;
}

nb::dict fields_of(const ScanPose& pose) {
  nb::dict fields = verdict_fields(pose);
  fields["T_world_sensor"] = to_array(pose.T_world_sensor.matrix());
  fields["matched"] = pose.matched;
  fields["point_time"] = pose.point_time;
  fields["velocity"] = to_array(pose.velocity).attr("ravel")();
  fields["voxel_size"] = pose.voxel_size;
  fields["segment"] = pose.segment;
  fields["step_covariance"] = to_array(pose.step_covariance);
  return fields;
}

void bind_clouds(nb::module_& module) {
  module.def("voxel_filter", [](const nb::dict& fields, double size) {
    const Cloud cloud = to_cloud(fields);
    return to_fields(without_gil([&] { return voxel_filter(cloud, size); }));
  });
  module.def("transformed", [](const nb::dict& fields, const PoseArray& pose) {
    Cloud cloud = to_cloud(fields);
    return to_fields(
        without_gil([&] { return transformed(std::move(cloud), made_rigid(to_pose(pose), "T_new_old")); }));
  });
  module.def("deskewed", [](const nb::dict& fields, const PoseArray& begin, const PoseArray& end) {
    Cloud cloud = to_cloud(fields);
    return to_fields(without_gil([&] {
      return deskewed(std::move(cloud), made_rigid(to_pose(begin), "T_target_begin"),
                      made_rigid(to_pose(end), "T_target_end"));
    }));
  });
  module.def("extract_features", [](const nb::dict& fields, const nb::dict& keywords) {
    const auto options = options_from<FeatureOptions>(keywords);
    const Cloud cloud = to_cloud(fields);
    Features features = without_gil([&] { return extract_features(cloud, options); });
    return nb::make_tuple(to_fields(std::move(features.edges)), to_fields(std::move(features.planes)));
  });
}

void bind_scans(nb::module_& module) {
  nb::class_<Scan>(module, "Scan").def("size", &Scan::size).def("spacing", &Scan::spacing);
  module.def("scan_of_cloud", [](const nb::dict& fields, const nb::dict& keywords) {
    const auto options = options_from<ScanOptions>(keywords);
    const Cloud cloud = to_cloud(fields);
    return without_gil([&] { return Scan(cloud, options); });
  });
  module.def("scan_of_features", [](const nb::dict& edges, const nb::dict& planes, const nb::dict& keywords) {
    const auto options = options_from<ScanOptions>(keywords);
    const Features features{to_cloud(edges), to_cloud(planes)};
    return without_gil([&] { return Scan(features, options); });
  });
}

template <class AnyCost>
struct Shared {
  std::shared_ptr<const AnyCost> cost;
};

template <class AnyCost, auto make>
nb::class_<Shared<AnyCost>> bind_cost(nb::module_& module, const char* name) {
  using Bound = Shared<AnyCost>;
  return nb::class_<Bound>(module, name)
      .def("__init__",
           [](Bound* bound, const Scan& target, const Scan& source, const nb::dict& keywords) {
             const auto options = options_from<CostOptions>(keywords);
             without_gil([&] { new (bound) Bound{make(target, source, options)}; });
           })
      .def("size", [](const Bound& bound) { return bound.cost->size(); })
      .def("name", [](const Bound& bound) { return bound.cost->name(); });
}

void bind_costs(nb::module_& module) {
  bind_cost<Cost, make_cost>(module, "Cost").def("linearize", [](const Shared<Cost>& bound, const PoseArray& pose) {
    const Pose T = made_rigid(to_pose(pose), "T_target_source");
    return linearization_fields(without_gil([&] { return bound.cost->linearize(T); }));
  });
  bind_cost<SweepCost, make_sweep_cost>(module, "SweepCost")
      .def("linearize", [](const Shared<SweepCost>& bound, const PoseArray& begin, const PoseArray& end) {
        const Pose T_begin = made_rigid(to_pose(begin), "T_target_begin");
        const Pose T_end = made_rigid(to_pose(end), "T_target_end");
        return linearization_fields(without_gil([&] { return bound.cost->linearize(T_begin, T_end); }));
      });
}

/// Without the GIL, it takes a lock to keep Python's threads from using one of them at once.
template <class Follower>
struct Guarded {
  Follower follower;
  std::mutex mutex = {};

  nb::dict track(const nb::dict& fields, std::optional<double> stamp) {
    const Cloud scan = to_cloud(fields);
    return fields_of(without_gil([&] {
      const std::lock_guard lock(mutex);
      return follower.track(scan, stamp);
    }));
  }

  void predict(const PoseArray& pose,
               const std::optional<nb::ndarray<const double, nb::shape<6, 6>, nb::c_contig>>& given) {
    const auto covariance = given ? std::optional<Matrix6>(Matrix6(given->data()).transpose()) : std::nullopt;
    without_gil([&] {
      const std::lock_guard lock(mutex);
      follower.predict(to_pose(pose), covariance);
    });
  }

  nb::dict map() {
    return to_fields(without_gil([&] {
      const std::lock_guard lock(mutex);
      const Scan voxels = follower.map().scan();
      Cloud cloud;
      cloud.points = voxels.points();
      cloud.normals = voxels.normals();
      return cloud;
    }));
  }
};

void bind_odometry(nb::module_& module) {
  nb::class_<Guarded<Odometry>>(module, "Odometry")
      .def("__init__",
           [](Guarded<Odometry>* bound, const PoseArray& initial, const nb::dict& keywords) {
             new (bound) Guarded<Odometry>{Odometry(options_from<OdometryOptions>(keywords), to_pose(initial))};
           })
      .def("track", &Guarded<Odometry>::track, nb::arg("scan"), nb::arg("stamp").none())
      .def("predict", &Guarded<Odometry>::predict, nb::arg("pose"), nb::arg("covariance").none())
      .def("map", &Guarded<Odometry>::map);
  nb::class_<Guarded<Localizer>>(module, "Localizer")
      .def("__init__",
           [](Guarded<Localizer>* bound, const nb::dict& fields, const PoseArray& initial, const nb::dict& keywords) {
             const auto options = options_from<LocalizerOptions>(keywords);
             const Cloud map = to_cloud(fields);
             without_gil([&] { new (bound) Guarded<Localizer>{Localizer(map, to_pose(initial), options)}; });
           })
      .def("track", &Guarded<Localizer>::track, nb::arg("scan"), nb::arg("stamp").none())
      .def("predict", &Guarded<Localizer>::predict, nb::arg("pose"), nb::arg("covariance").none())
      .def("map", &Guarded<Localizer>::map);
  module.def(
      "placed_in_world",
      [](const nb::dict& fields, const PoseArray& T_world_sensor, std::optional<double> point_time,
         const nb::ndarray<const double, nb::shape<6>, nb::c_contig>& velocity) {
        ScanPose pose;
        pose.T_world_sensor = made_rigid(to_pose(T_world_sensor), "T_world_sensor");
        pose.point_time = point_time;
        pose.velocity = Vector6(velocity.data());
        Cloud scan = to_cloud(fields);
        return to_fields(without_gil([&] { return placed_in_world(std::move(scan), pose); }));
      },
      nb::arg("scan"), nb::arg("T_world_sensor"), nb::arg("point_time").none(), nb::arg("velocity"));
}

}  // namespace

void bind_matching(nb::module_& module) {
  bind_clouds(module);
  bind_scans(module);
  bind_costs(module);
  bind_odometry(module);
  module.def("align", [](const nb::dict& target_fields, const nb::dict& source_fields, const PoseArray& initial,
                         const nb::dict& keywords) {
    const auto options = options_from<AlignOptions>(keywords);
    const Cloud target = to_cloud(target_fields), source = to_cloud(source_fields);
    return fields_of(without_gil([&] { return align(target, source, to_pose(initial), options); }));
  });
}

}  // namespace scanfactor::python
