#include "support/box_scenes.hpp"

#include "simulation/random.hpp"

namespace scanfactor::fixtures {
namespace {

simulation::Solid level_ground() { return box_between({-500, -500, -1}, {500, 500, 0}); }

}  // namespace

simulation::Solid box_between(const Eigen::Vector3d& low, const Eigen::Vector3d& high) {
  return {simulation::Shape::box, (low + high) / 2, high - low};
}

Solids country_road() {
  simulation::Random random(1);
  Solids solids = {level_ground()};
  for (int barn = -8; barn < 12; ++barn) {
    const Eigen::Vector3d corner = {9 * barn + random.uniform(-3, 3), (barn % 2 == 0 ? 1 : -1) * random.uniform(14, 26),
                                    0};
    const Eigen::Vector3d size = {random.uniform(3, 8), 6, random.uniform(4, 8)};
    solids.push_back(box_between(corner, corner + size));
  }
  return solids;
}

Solids convoy_at(double x) {
  return {box_between({x + 7, -1.2, 0.4}, {x + 19, 1.2, 3.9}), box_between({x - 19, -1.2, 0.4}, {x - 7, 1.2, 3.9}),
          box_between({x - 6, -4.8, 0.4}, {x + 8, -2.4, 3.9})};
}

Solids office() {
  simulation::Random random(2);
  Solids solids = {level_ground(), box_between({-6, -4, 2.8}, {6, 4, 3})};
  for (const double side : {-1, 1}) {
    solids.emplace_back(simulation::Shape::box, Eigen::Vector3d(6 * side, 0, 1.5), Eigen::Vector3d(1, 8, 3));
    solids.emplace_back(simulation::Shape::box, Eigen::Vector3d(0, 4 * side, 1.5), Eigen::Vector3d(12, 1, 3));
    for (int cupboard = -2; cupboard <= 2; ++cupboard) {
      const Eigen::Vector3d foot = {2 * cupboard + random.uniform(-0.5, 0.5), 3.5 * side, 0};
      const Eigen::Vector3d size = {random.uniform(0.5, 1.2), random.uniform(0.8, 1.6), random.uniform(1.6, 4)};
      solids.emplace_back(simulation::Shape::box, foot, size);
    }
  }
  return solids;
}

Solids avenue() {
  Solids solids = {level_ground()};
  for (int tree = -15; tree < 25; ++tree) {
    for (const double y : {-3, 3}) {
      solids.push_back(box_between({3.0 * tree, y - 0.3, 0}, {3 * tree + 0.6, y + 0.3, 2}));
      solids.push_back(box_between({3 * tree - 0.4, y - 0.7, 2}, {3 * tree + 1.0, y + 0.7, 3.5}));
    }
  }
  return solids;
}

Solids ring_road() {
  simulation::Random random(3);
  Solids solids = {level_ground()};
  for (int hut = 0; hut < 48; ++hut) {
    const double angle = 2 * pi * hut / 48, radius = 25 + (hut % 2 == 0 ? -1 : 1) * random.uniform(5, 9);
    const Eigen::Vector3d size = {random.uniform(1.5, 4), random.uniform(1.5, 4), random.uniform(4, 10)};
    solids.emplace_back(simulation::Shape::box, Eigen::Vector3d(radius * std::cos(angle), radius * std::sin(angle), 0),
                        size, random.uniform(0, 3));
  }
  return solids;
}

Solids yard_with_screens(std::optional<double> turn) {
  Solids solids = {level_ground()};
  const auto add_panel = [&](double radius, double angle, double width) {
    const Eigen::Vector3d middle = {radius * std::cos(angle), radius * std::sin(angle), 5};
    solids.emplace_back(simulation::Shape::box, middle, Eigen::Vector3d(0.1, width, 10), angle);
  };
  for (int i = 0; i < 5; ++i) add_panel(12, 2 * pi * i / 5, 18);
  for (int i = 0; i < 5 && turn; ++i) add_panel(9.5, *turn + 2 * pi * i / 5, 4.5);
  return solids;
}

Solids operator+(Solids a, const Solids& b) {
  a.insert(a.end(), b.begin(), b.end());
  return a;
}

Cloud cast(const Solids& solids, const Pose& T_world_sensor, std::uint64_t seed, const Beams& beams) {
  simulation::Random random(seed);
  Cloud cloud;
  for (int column = 0; column < beams.columns; ++column) {
    for (int ring = 0; ring < beams.rings; ++ring) {
      const double azimuth = 2 * pi * column / beams.columns;
      const double elevation =
          degree * (beams.lowest + (beams.highest - beams.lowest) * ring / std::max(1, beams.rings - 1));
      const Eigen::Vector3d ray(std::cos(elevation) * std::cos(azimuth), std::cos(elevation) * std::sin(azimuth),
                                std::sin(elevation));
      const simulation::Ray in_world = {T_world_sensor.translation(), T_world_sensor.linear() * ray};
      double range = HUGE_VAL;
      for (const simulation::Solid& solid : solids) range = std::min(range, solid.distance_along(in_world));
      range = std::min(range + 0.01 * random.normal(), beams.range);
      if (range < beams.range || beams.stores_misses) cloud.points.emplace_back(range * ray);
    }
  }
  return cloud;
}

}  // namespace scanfactor::fixtures
