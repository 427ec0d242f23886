#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "common/parallel.hpp"
#include "common/require.hpp"
#include "common/se3.hpp"
#include "scanfactor/imu.hpp"
#include "scanfactor/simulation.hpp"
#include "scanfactor/text.hpp"
#include "simulation/random.hpp"
#include "simulation/world.hpp"

namespace scanfactor {
namespace {

using namespace simulation;

constexpr double lowest_elevation = -24 * degree;
constexpr double highest_elevation = 16 * degree;
constexpr double start_up_seconds = 2;

World world_of(Scene scene) {
  if (scene == Scene::street) return street_world();
  if (scene == Scene::tunnel) return tunnel_world();
  if (scene == Scene::town) return town_world();
  return scene == Scene::room ? room_world() : corridor_world();
}

/// The seconds that the way so far would have taken at full speed.
double paced(const SimulationOptions& options, double seconds) {
  return options.motion_distortion ? seconds - start_up_seconds * std::tanh(seconds / start_up_seconds) : seconds;
}

double travelled_by(const SimulationOptions& options, double seconds) {
  return options.step.value_or(world_of(options.scene).default_step) * paced(options, seconds) / sweep_seconds;
}

/// A walker's hand: each coordinate swings at its own rate, so the pattern does not repeat.
Vector6 hand_sway(double seconds) {
  const auto swing = [&](double amplitude, double hertz) { return amplitude * std::sin(2 * pi * hertz * seconds); };
  Vector6 sway;
  sway << swing(5 * degree, 0.83), swing(4 * degree, 0.61), swing(12 * degree, 0.37), 0, 0, swing(0.04, 1.7);
  return sway;
}

/// Up to 6 m above the road, banking and pitching as it weaves.
Pose flight(double seconds) {
  const auto swing = [&](double amplitude, double hertz) { return amplitude * std::sin(2 * pi * hertz * seconds); };
  Pose T = translation_by({0, swing(1.5, 0.21), 3 * (1 - std::cos(2 * pi * 0.09 * seconds))});
  T.linear() = so3_exp({swing(20 * degree, 0.21), swing(12 * degree, 0.33), swing(40 * degree, 0.13)});
  return T;
}

/// Smooth blotches, from half a metre to several across, fixed in the world.
float paint_at(const Eigen::Vector3d& point) {
  const auto wave = [&](double x, double y, double z) { return std::sin(point.dot(Eigen::Vector3d(x, y, z))); };
  return static_cast<float>(0.5 + 0.2 * wave(0.83, 0.47, -0.61) + 0.17 * wave(-1.31, 2.03, 1.57) +
                            0.1 * wave(4.19, 1.73, 3.11));
}

/// Cosine and sine of each ring's elevation.
std::vector<Eigen::Vector2d> ring_directions(int rings) {
  std::vector<Eigen::Vector2d> directions;
  for (int ring = 0; ring < rings; ++ring) {
    const double elevation =
        rings == 1 ? 0 : lowest_elevation + (highest_elevation - lowest_elevation) * ring / (rings - 1);
    directions.emplace_back(std::cos(elevation), std::sin(elevation));
  }
  return directions;
}

struct Echo {
  Eigen::Vector3d point;
  float intensity;
  std::uint16_t ring;
};

/// The rays of one firing lie in a half-plane, which only a few of the solids cross.
std::vector<Echo> fire(const std::vector<Solid>& solids, const Pose& T_world_sensor, double azimuth,
                       const std::vector<Eigen::Vector2d>& rings, double range_noise, Random random) {
  const Eigen::Matrix3d R = T_world_sensor.linear();
  const Eigen::Vector3d origin = T_world_sensor.translation();
  const Eigen::Vector3d ahead(std::cos(azimuth), std::sin(azimuth), 0);
  const Eigen::Vector3d world_ahead = R * ahead;
  const Eigen::Vector3d normal = world_ahead.cross(R.col(2));
  std::vector<const Solid*> crossing;
  for (const Solid& solid : solids) {
    if (solid.may_cross(origin, world_ahead, normal)) crossing.push_back(&solid);
  }

  std::vector<Echo> echoes;
  echoes.reserve(rings.size());
  for (std::size_t ring = 0; ring < rings.size(); ++ring) {
    const Eigen::Vector3d direction = rings[ring].x() * ahead + rings[ring].y() * Eigen::Vector3d::UnitZ();
    const Ray ray{origin, R * direction};
    double range = sensor_range;
    for (const Solid* solid : crossing) range = std::min(range, solid->distance_along(ray));
    if (range == sensor_range) continue;
    echoes.push_back({(range + range_noise * random.normal()) * direction, paint_at(origin + range * ray.direction),
                      static_cast<std::uint16_t>(ring)});
  }
  return echoes;
}

}  // namespace

Simulator::Simulator(const SimulationOptions& options) : options_(options) {
  require_positive("scans", options.scans);
  require_within("rings", options.rings, 1, 1024);
  require_within("columns", options.columns, 1, 36000);
  require_not_negative("threads", options.threads);
  require_not_negative("range_noise", options.range_noise);
  if (options.step) require_within("step", *options.step, 0, 20);
}

std::size_t Simulator::size() const { return static_cast<std::size_t>(options_.scans); }

Pose Simulator::pose(std::size_t i) const { return pose_at(static_cast<double>(i) * sweep_seconds); }

Pose Simulator::pose_at(double seconds) const {
  const Waypoint at = world_of(options_.scene).path(travelled_by(options_, seconds));
  Pose T_world_sensor = translation_by(at.position);
  T_world_sensor.linear() = so3_exp({0, 0, at.yaw});
  if (options_.flying) T_world_sensor = T_world_sensor * flight(paced(options_, seconds));
  return options_.handheld ? T_world_sensor * se3_exp(hand_sway(paced(options_, seconds))) : T_world_sensor;
}

double Simulator::stamp(std::size_t i) const { return static_cast<double>(i) / sweeps_per_second; }

std::vector<ImuSample> Simulator::imu_samples() const {
  constexpr double per_second = 200, h = 1e-3, gravity = 9.80665, rate_noise = 0.003, force_noise = 0.03;
  const Eigen::Vector3d rate_bias(0.004, -0.007, 0.005), force_bias(0.04, -0.03, 0.05);
  Random random(options_.seed, ~std::uint64_t{0});
  const auto noise = [&] { return Eigen::Vector3d{random.normal(), random.normal(), random.normal()}; };
  std::vector<ImuSample> samples(1 + static_cast<std::size_t>(stamp(size()) * per_second));
  for (std::size_t i = 0; i < samples.size(); ++i) {
    const double seconds = static_cast<double>(i) / per_second;
    const Pose before = pose_at(seconds - h), now = pose_at(seconds), after = pose_at(seconds + h);
    const Eigen::Vector3d acceleration = (before.translation() - 2 * now.translation() + after.translation()) / (h * h);
    samples[i] = {seconds,
                  so3_log(before.linear().transpose() * after.linear()) / (2 * h) + rate_bias + rate_noise * noise(),
                  now.linear().transpose() * (acceleration + gravity * Eigen::Vector3d::UnitZ()) + force_bias +
                      force_noise * noise()};
  }
  return samples;
}

Cloud Simulator::scan(std::size_t i) const {
  if (i >= size()) throw std::out_of_range(fmt::format("there is no scan {}: the simulation has {}", i, size()));
  const double start = static_cast<double>(i) * sweep_seconds;
  const std::vector<Solid> solids = world_of(options_.scene).solids_near(travelled_by(options_, start));
  const std::vector<Eigen::Vector2d> rings = ring_directions(options_.rings);
  const auto turns_at = [&](std::size_t column) { return static_cast<double>(column) / options_.columns; };
  const auto time_of = [&](std::size_t column) {
    return options_.motion_distortion ? turns_at(column) * sweep_seconds : 0;
  };

  std::vector<std::vector<Echo>> columns(options_.columns);
  with_threads(options_.threads, [&] {
    parallel_for(columns.size(), [&](std::size_t column) {
      // A sweep starts at the back and turns clockwise, as most spinning sensors do.
      columns[column] = fire(solids, pose_at(start + time_of(column)), pi * (1 - 2 * turns_at(column)), rings,
                             options_.range_noise, Random(options_.seed, i * columns.size() + column));
    });
  });

  Cloud cloud;
  for (std::size_t column = 0; column < columns.size(); ++column) {
    for (const Echo& echo : columns[column]) {
      cloud.points.push_back(echo.point);
      cloud.intensities.push_back(echo.intensity);
      cloud.rings.push_back(echo.ring);
    }
    cloud.times.resize(cloud.size(), time_of(column));
  }
  return cloud;
}

template <>
Words<Scene> words_for() {
  return {{"street", Scene::street},
          {"room", Scene::room},
          {"corridor", Scene::corridor},
          {"town", Scene::town},
          {"tunnel", Scene::tunnel}};
}

}  // namespace scanfactor
