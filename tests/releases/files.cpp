// release_files write FOLDER             a small file in each format that the library writes
// release_files describe FOLDER          what is read from them: lines of a file's name, a field and its numbers
// release_files check FOLDER LISTING     that all of such a listing is still read
#include <algorithm>
#include <cmath>
#include <fstream>
#include <iomanip>
#include <iostream>
#include <iterator>
#include <map>
#include <scanfactor/bundle_problem.hpp>
#include <scanfactor/imu.hpp>
#include <scanfactor/io.hpp>
#include <scanfactor/simulation.hpp>
#include <sstream>

namespace {

using namespace scanfactor;
namespace fs = std::filesystem;

using Numbers = std::vector<double>;
using Fields = std::map<std::string, Numbers>;

void write_clouds(const fs::path& folder) {
  SimulationOptions options;
  options.scene = Scene::room;
  options.rings = 2;
  options.columns = 8;
  options.motion_distortion = true;
  const Cloud scan = Simulator(options).scan(1);
  Cloud full;
  for (std::size_t i = 0; i < scan.size(); i += 3) {
    full.points.push_back(scan.points[i]);
    full.intensities.push_back(scan.intensities[i]);
    full.times.push_back(scan.times[i]);
    full.rings.push_back(scan.rings[i]);
    full.normals.emplace_back(-scan.points[i].normalized().cast<float>());
    full.colors.emplace_back(full.normals.back().cwiseAbs());
  }
  for (const std::string extension : {"pcd", "ply", "las", "laz", "e57", "bin", "csv", "xyz"}) {
    write_cloud(folder / ("cloud." + extension), full);
  }

  // Far from the origin, coordinates are stored as doubles. The fields choose among LAS's four point formats.
  Cloud far;
  far.points = transformed(full, Pose(Eigen::Translation3d(450'000, 5'400'000, 300))).points;
  for (const std::string extension : {"pcd", "ply", "las"}) write_cloud(folder / ("cloud_utm." + extension), far);
  far.times = full.times;
  write_cloud(folder / "cloud_times.las", far);
  far.times.clear();
  far.colors = full.colors;
  write_cloud(folder / "cloud_colors.las", far);
}

void write_trajectories(const fs::path& folder) {
  const Simulator street;
  const Trajectory trajectory{{street.pose(0), street.pose(3), street.pose(6)}, {1.7e9, 1.7e9 + 0.3, 1.7e9 + 0.6}};
  for (const std::string extension : {"tum", "kitti", "txt"}) {
    write_trajectory(folder / ("trajectory." + extension), trajectory);
  }
}

void write_stations_and_imu(const fs::path& folder) {
  const Simulator street;
  write_stations(folder / "trajectory.e57", ScanSequence(folder / "cloud.e57"), {street.pose(3)});
  const std::vector<ImuSample> samples = street.imu_samples();
  write_imu(folder / "imu.csv", {samples.begin(), samples.begin() + 4});
}

void write_bundle(const fs::path& folder) {
  BundleProblem problem;
  problem.cameras = {{{0.01, -0.02, 0.03}, {0.1, 0.2, -5}, 500, 1e-3, 1e-5},
                     {{-0.03, 0.1, 0.02}, {-1, 0.1, -6}, 520, -2e-3, 3e-5}};
  problem.landmarks = {{1, 0.5, 0.2}, {-1, 0.3, -0.4}, {0.2, -1.1, 0.7}, {-0.6, -0.7, 0.1}};
  for (std::size_t camera = 0; camera < problem.cameras.size(); ++camera) {
    for (std::size_t landmark = 0; landmark < problem.landmarks.size(); ++landmark) {
      const Eigen::Vector3d seen = problem.landmarks[landmark] + problem.cameras[camera].translation;
      problem.observations.push_back({camera, landmark, -500 * seen.head<2>() / seen.z()});
    }
  }
  write_bundle_problem(folder / "bundle.txt", problem);
}

template <class T>
void append(Numbers& numbers, const T& value) {
  if constexpr (std::is_arithmetic_v<T>) {
    numbers.push_back(static_cast<double>(value));
  } else {
    for (const auto number : value.matrix().reshaped()) numbers.push_back(number);
  }
}

template <class... Values>
void add(Fields& fields, const std::string& name, const Values&... values) {
  (append(fields[name], values), ...);
}

template <class T>
void add_each(Fields& fields, const std::string& name, const std::vector<T>& values) {
  for (const T& value : values) add(fields, name, value);
}

/// The start of its name says what a file holds.
Fields fields_of(const fs::path& file) {
  const auto holds = [&](const char* kind) { return file.filename().string().rfind(kind, 0) == 0; };
  Fields fields;
  if (holds("cloud")) {
    const Cloud cloud = read_cloud(file);
    add_each(fields, "points", cloud.points);
    add_each(fields, "intensities", cloud.intensities);
    add_each(fields, "colors", cloud.colors);
    add_each(fields, "times", cloud.times);
    add_each(fields, "rings", cloud.rings);
    add_each(fields, "normals", cloud.normals);
  } else if (holds("trajectory")) {
    const Trajectory trajectory = read_trajectory(file);
    add_each(fields, "poses", trajectory.poses);
    add_each(fields, "stamps", trajectory.stamps);
  } else if (holds("imu")) {
    for (const ImuSample& sample : read_imu(file)) add(fields, "samples", sample.stamp, sample.rate, sample.force);
  } else if (holds("pose")) {
    add(fields, "pose", read_pose(file));
  } else {
    const BundleProblem problem = read_bundle_problem(file);
    for (const BundleCamera& camera : problem.cameras) {
      add(fields, "cameras", camera.rotation, camera.translation, camera.focal_length, camera.k1, camera.k2);
    }
    add_each(fields, "landmarks", problem.landmarks);
    for (const auto& seen : problem.observations) add(fields, "observations", seen.camera, seen.landmark, seen.pixel);
  }
  return fields;
}

void describe(const fs::path& folder) {
  std::vector<fs::path> files(fs::directory_iterator(folder), {});
  std::sort(files.begin(), files.end());
  for (const fs::path& file : files) {
    for (const auto& [field, numbers] : fields_of(file)) {
      std::cout << file.filename().string() << ' ' << field << std::setprecision(17);
      for (const double number : numbers) std::cout << ' ' << number;
      std::cout << '\n';
    }
  }
}

bool check(const fs::path& folder, const fs::path& listing) {
  // Processors may round a float's last bit differently, as when a normal is made unit length.
  const auto near = [](double a, double b) { return std::abs(a - b) <= 1e-6; };
  std::ifstream lines(listing);
  int checked = 0, changed = 0;
  for (std::string line; std::getline(lines, line); ++checked) {
    std::istringstream words(line);
    std::string file, field;
    words >> file >> field;
    const Numbers released(std::istream_iterator<double>(words), {});
    const Numbers now = fields_of(folder / file)[field];
    if (std::equal(now.begin(), now.end(), released.begin(), released.end(), near)) continue;
    std::cerr << file << ": the release read other " << field << '\n';
    ++changed;
  }
  if (checked == 0) std::cerr << listing.string() << " is missing or empty\n";
  return checked > 0 && changed == 0;
}

}  // namespace

int main(int argc, char** argv) try {
  const std::string verb = argc > 1 ? argv[1] : "";
  if (verb == "check" && argc == 4) return check(argv[2], argv[3]) ? 0 : 1;
  if (verb == "describe" && argc == 3) {
    describe(argv[2]);
  } else if (verb == "write" && argc == 3) {
    write_clouds(argv[2]);
    write_trajectories(argv[2]);
    write_stations_and_imu(argv[2]);
    write_bundle(argv[2]);
  } else {
    throw std::invalid_argument("usage: release_files write FOLDER | describe FOLDER | check FOLDER LISTING");
  }
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
