// A ray-cast LiDAR in made-up scenes. Its poses are exact, so it can show errors that no real reference can.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "scanfactor/cloud.hpp"

namespace scanfactor {

enum class Scene {
  street,    ///< Curving and endless, with buildings, poles, trees and parked cars that never repeat.
  room,      ///< Furnished, with no symmetry. The path circles inside it.
  corridor,  ///< Straight, bare and longer than the sensor's range: only its paint changes along the x axis.
  town,      ///< A grid of streets that look alike. The path is a tour of 5 km that meets itself, also head-on.
  tunnel,    ///< The corridor, at a speed that keeps changing, with cabinets along 25 m in every 200.
};

struct SimulationOptions {
  /// The world. Default: the street.
  Scene scene = Scene::street;
  /// The number of sweeps. Default: 7.
  int scans = 7;
  /// Lasers, evenly spread from 24 degrees below the horizon (ring 0) to 16 above. Default: 64.
  int rings = 64;
  /// Firings in one turn. Default: 900.
  int columns = 900;
  /// Standard deviation of a range, in metres. Default: 0.01.
  double range_noise = 0.01;
  /// Roughly the metres between scans; 0 stands still. Default: 2 outdoors, 0.2 in the room, 0.5 in the corridor, 1 in
  /// the tunnel.
  std::optional<double> step = {};
  /// Moves the sensor during each sweep, starting from rest and reaching `step` after about 40 scans. Without it a
  /// sweep is taken in an instant, and every point's time is 0. Default: off.
  bool motion_distortion = false;
  /// Sways the sensor in roll, pitch, yaw and height. Default: off.
  bool handheld = false;
  /// Chooses the noise. The world and the path stay the same. Default: 0.
  std::uint64_t seed = 0;
  /// The most threads to use; the scans are the same at any count. Default: 0, for every core.
  int threads = 0;
  /// Climbs, dives and banks, as a drone does. It is for the scenes outdoors. Default: off.
  bool flying = false;
};

struct ImuSample;

/// A spinning LiDAR with a range of 80 m, carried through a scene. Sweep i starts at 0.1 i seconds.
class Simulator {
 public:
  explicit Simulator(const SimulationOptions& options = {});

  std::size_t size() const;
  /// The second at which sweep i starts.
  double stamp(std::size_t i) const;
  /// `T_world_sensor` at the start of sweep i.
  Pose pose(std::size_t i) const;
  /// `T_world_sensor` at any time.
  Pose pose_at(double seconds) const;
  /// Casts sweep i. Each point is in the sensor's frame at its own time, which is in seconds from the sweep's start,
  /// and has a ring and an intensity from 0 to 1.
  Cloud scan(std::size_t i) const;
  /// What an IMU at the sensor measures over all sweeps, at 200 Hz, with the noise and the biases of a cheap one.
  /// imu.hpp has the type.
  std::vector<ImuSample> imu_samples() const;

 private:
  SimulationOptions options_;
};

/// Each pose but the first times Exp of a step that is uniform within `noise` of 0 in all six coordinates.
std::vector<Pose> disturbed(std::vector<Pose> poses, double noise, std::uint64_t seed = 0);

}  // namespace scanfactor
