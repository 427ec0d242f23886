// What the compiled contenders share. compare.py runs each as
//
//   PROGRAM FOLDER METHOD VOXEL THREADS SECONDS
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <chrono>
#include <cstdio>
#include <numeric>
#include <stdexcept>
#include <vector>

#include "../peak_memory.hpp"

namespace scanfactor::peers {

struct Contest {
  explicit Contest(const std::vector<std::string>& arguments)
      : target(read_points(arguments.at(1) + "/target")),
        source(read_points(arguments.at(1) + "/source")),
        method(arguments.at(2)),
        voxel(std::stod(arguments.at(3))),
        threads(std::stoi(arguments.at(4))),
        seconds(std::stod(arguments.at(5))) {}

  /// Repeats `align`, and prints its median milliseconds, the peak megabytes and the pose that it returns.
  template <class Align>
  void run(const Align& align) const {
    const PeakMemory memory;
    const Eigen::Matrix4d T = align();
    const double megabytes = memory.megabytes();
    std::vector<double> times;
    while (std::accumulate(times.begin(), times.end(), 0.0) < seconds) {
      const auto start = std::chrono::steady_clock::now();
      align();
      times.push_back(std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
    }
    std::sort(times.begin(), times.end());
    std::printf("%f %f", 1000 * times.at(times.size() / 2), megabytes);
    for (int i = 0; i < 16; ++i) std::printf(" %.12f", T(i / 4, i % 4));
  }

  std::vector<Eigen::Vector3d> target, source;
  std::string method;
  double voxel;
  int threads;
  double seconds;

 private:
  static std::vector<Eigen::Vector3d> read_points(const std::string& name) {
    std::ifstream file(name, std::ios::binary);
    if (!file) throw std::runtime_error("cannot read " + name);
    std::vector<Eigen::Vector3d> points;
    for (Eigen::Vector3d point; file.read(reinterpret_cast<char*>(point.data()), sizeof(point));)
      points.push_back(point);
    return points;
  }
};

}  // namespace scanfactor::peers
