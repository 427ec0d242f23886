// Which of odometry's tuned numbers matter, and to which recording. Each is halved and doubled, and each special path
// is taken out. A line names the recordings whose ATE then changes by half and by a centimetre, or that break in two.
//
//     tuning RECORDING ... [NAME=VALUE[,NAME=VALUE] ...]     settings that are given take the place of those
//
// A RECORDING is a folder with scans/ and reference.tum, and perhaps imu.csv, T_sensor_imu.txt and wheels.tum.
// FOLDER:backwards runs it backwards, FOLDER:3 drops 5% of its points by the seed 3, and FOLDER:lidar uses scans alone.
#include "odometry/tuning.hpp"

#include <fmt/core.h>

#include <atomic>
#include <filesystem>
#include <future>
#include <random>
#include <sstream>
#include <thread>

#include "cli/stopwatch.hpp"
#include "cloud/thinning.hpp"
#include "common/parallel.hpp"
#include "odometry/map_odometry.hpp"
#include "scanfactor/evaluation.hpp"
#include "scanfactor/imu.hpp"
#include "scanfactor/io.hpp"

namespace scanfactor::tuning {
namespace {

#define NUMBER(name) \
  std::pair { std::string_view(#name), &Tuning::name }
constexpr std::array numbers = {
    NUMBER(first_rotation),    NUMBER(first_translation),
    NUMBER(least_rotation),    NUMBER(least_translation),
    NUMBER(motion_memory),     NUMBER(axis_mixing),
    NUMBER(prior_tails),       NUMBER(sensor_odds),
    NUMBER(jolt_odds),         NUMBER(clock_odds),
    NUMBER(point_deviation),   NUMBER(weak_share),
    NUMBER(correlated_scans),  NUMBER(map_walk),
    NUMBER(rest_speed),        NUMBER(cabin_reach),
    NUMBER(lift_noise),        NUMBER(sample_size),
    NUMBER(prior_weight),      NUMBER(rough_residual),
    NUMBER(tight_kernel),      NUMBER(loose_kernel),
    NUMBER(near_weight),       NUMBER(half_weight),
    NUMBER(sparse_weight),     NUMBER(rough_sparse_weight),
    NUMBER(least_rise),        NUMBER(surfaces),
    NUMBER(chance_share),      NUMBER(first_share),
    NUMBER(lost_odds),         NUMBER(clear_odds),
    NUMBER(search_odds),       NUMBER(guess_rotation),
    NUMBER(guess_translation), NUMBER(most_guesses),
    NUMBER(doubtful_scans),    NUMBER(far_field),
    NUMBER(far_odds),          NUMBER(keyframe_distance),
    NUMBER(mapped_share),      NUMBER(weak_scans),
    NUMBER(settled_voxel),     NUMBER(scale_slack),
    NUMBER(thinning_slack),    NUMBER(least_voxel_angle),
    NUMBER(points_per_cell),
};
#undef NUMBER
static_assert(sizeof(Tuning) == numbers.size() * sizeof(double), "each tuned number must be listed");

/// Each with the settings that take it out.
constexpr std::array special_paths = {
    std::pair{"the lattice of guesses", "most_guesses=0"},
    std::pair{"the second descents and the guesses", "search_odds=1e9,most_guesses=0"},
    std::pair{"carrying two poses", "doubtful_scans=0"},
    std::pair{"the far field", "far_field=1e9"},
    std::pair{"sparse points in a weak direction", "least_rise=1"},
    std::pair{"the higher standard for first scans", "first_share=1e-9"},
    std::pair{"the count of scans as a clock", "clock_odds=1e9"},
    std::pair{"the zero-velocity update", "rest_speed=1e-6"},
    std::pair{"the lift", "cabin_reach=0"},
    std::pair{"the map's tilt", "map_walk=0"},
    std::pair{"discounting weak directions", "weak_share=0"},
    std::pair{"discounting sparse voxels", "half_weight=0"},
    std::pair{"finer scans in narrow places", "thinning_slack=1e9"},
    std::pair{"keeping weak scans out of the map", "weak_scans=0"},
    std::pair{"the weight of an earlier lap", "settled_voxel=0"},
    std::pair{"the tight kernel", "rough_residual=1e-9"},
};

struct Recording {
  std::string name;
  std::vector<Cloud> scans;
  std::vector<std::optional<double>> stamps;
  std::vector<Pose> reference, wheels;
  std::vector<ImuSample> samples;
  OdometryOptions options;
};

struct Outcome {
  double error, milliseconds;
  int segments;
};

void drop_points(Recording& recording, unsigned seed) {
  std::mt19937 random(seed);
  for (Cloud& scan : recording.scans) {
    std::vector<std::uint32_t> kept;
    for (std::uint32_t i = 0; i < scan.size(); ++i) {
      if (random() % 20 != 0) kept.push_back(i);
    }
    scan = selected(scan, kept);
  }
}

void reverse(Recording& recording) {
  std::reverse(recording.scans.begin(), recording.scans.end());
  std::reverse(recording.reference.begin(), recording.reference.end());
  std::reverse(recording.stamps.begin(), recording.stamps.end());
  for (std::optional<double>& stamp : recording.stamps) stamp = stamp ? std::optional(-*stamp) : std::nullopt;
  for (Cloud& scan : recording.scans) {
    for (double& time : scan.times) time = -time;
  }
  recording.samples.clear(), recording.wheels.clear();
}

Recording read_recording(const std::string& argument) {
  const std::size_t colon = argument.rfind(':');
  const std::filesystem::path folder = argument.substr(0, colon);
  Recording recording;
  recording.name = std::filesystem::path(argument).filename();
  const ScanSequence scans(folder / "scans");
  for (std::size_t i = 0; i < scans.size(); ++i)
    recording.scans.push_back(scans.read(i)), recording.stamps.push_back(scans.stamp(i));
  recording.reference = read_trajectory(folder / "reference.tum").poses;
  if (exists(folder / "wheels.tum")) recording.wheels = read_trajectory(folder / "wheels.tum").poses;
  if (exists(folder / "imu.csv")) recording.samples = read_imu(folder / "imu.csv");
  if (exists(folder / "T_sensor_imu.txt")) recording.options.imu.T_sensor_imu = read_pose(folder / "T_sensor_imu.txt");
  if (recording.reference.size() != scans.size() ||
      (!recording.wheels.empty() && recording.wheels.size() != scans.size()))
    throw std::invalid_argument(folder.string() + ": each trajectory needs one pose for each scan");

  if (colon == std::string::npos) return recording;
  std::istringstream variants(argument.substr(colon + 1));
  for (std::string variant; std::getline(variants, variant, ',');) {
    if (variant == "backwards") {
      reverse(recording);
    } else if (variant == "lidar") {
      recording.samples.clear(), recording.wheels.clear();
    } else {
      drop_points(recording, static_cast<unsigned>(std::stoul(variant)));
    }
  }
  return recording;
}

Outcome follow(const Recording& recording, const Tuning& tuning) {
  MapOdometry odometry(recording.options, Pose::Identity(), MapOdometry::Memory::nearby, tuning);
  std::vector<Pose> poses;
  Outcome outcome = {};
  const Stopwatch stopwatch;
  auto sample = recording.samples.begin();
  for (std::size_t i = 0; i < recording.scans.size(); ++i) {
    for (; sample != recording.samples.end() && sample->stamp < recording.stamps[i].value_or(0) + 1; ++sample)
      odometry.add_imu(*sample);
    if (i > 0 && !recording.wheels.empty())
      odometry.predict(poses.back() * recording.wheels[i - 1].inverse() * recording.wheels[i], {});
    const ScanPose pose = odometry.track(recording.scans[i], recording.stamps[i]);
    poses.push_back(pose.T_world_sensor);
    outcome.segments = pose.segment + 1;
  }
  outcome.milliseconds = stopwatch.milliseconds() / static_cast<double>(poses.size());
  outcome.error = absolute_error(aligned_with(recording.reference, poses), recording.reference).translation;
  return outcome;
}

/// Each recording gets one thread.
std::vector<Outcome> follow_all(const std::vector<Recording>& recordings, const Tuning& tuning) {
  std::vector<Outcome> outcomes(recordings.size());
  std::atomic<std::size_t> next = 0;
  const auto work = [&] {
    for (std::size_t i = next++; i < recordings.size(); i = next++)
      with_threads(1, [&] { outcomes[i] = follow(recordings[i], tuning); });
  };
  std::vector<std::future<void>> workers(std::max(1U, std::thread::hardware_concurrency()));
  for (std::future<void>& worker : workers) worker = std::async(std::launch::async, work);
  for (std::future<void>& worker : workers) worker.get();
  return outcomes;
}

Tuning tuning_with(const std::string& settings) {
  Tuning tuning;
  std::istringstream list(settings);
  for (std::string name, value; std::getline(list, name, '=') && std::getline(list, value, ',');) {
    const auto* number =
        std::find_if(numbers.begin(), numbers.end(), [&](const auto& row) { return row.first == name; });
    if (number == numbers.end()) throw std::invalid_argument("no tuned number is called " + name);
    tuning.*number->second = std::stod(value);
  }
  return tuning;
}

void print_changes(const std::vector<Recording>& recordings, const std::vector<Outcome>& usual,
                   const std::string& label, const std::string& settings) {
  const std::vector<Outcome> outcomes = follow_all(recordings, tuning_with(settings));
  std::string changes;
  double log_ratios = 0;
  for (std::size_t i = 0; i < outcomes.size(); ++i) {
    const auto [low, high] = std::minmax(usual[i].error, outcomes[i].error);
    if ((high > 1.5 * low && high > low + 0.01) || outcomes[i].segments > usual[i].segments)
      changes += fmt::format("  {} {:.3f}{}", recordings[i].name, outcomes[i].error,
                             outcomes[i].segments > 1 ? " (broken)" : "");
    log_ratios += std::log(outcomes[i].milliseconds / usual[i].milliseconds);
  }
  fmt::print("{:<46}time {:.2f}{}\n", label, std::exp(log_ratios / static_cast<double>(usual.size())), changes);
  std::fflush(stdout);
}

void run(const std::vector<std::string>& arguments) {
  std::vector<Recording> recordings;
  std::vector<std::string> settings;
  for (const std::string& argument : arguments) {
    if (argument.find('=') == std::string::npos) {
      recordings.push_back(read_recording(argument));
    } else {
      settings.push_back(argument);
    }
  }
  if (recordings.empty()) throw std::invalid_argument("usage: tuning RECORDING ... [NAME=VALUE ...]");
  const Tuning tuning;
  const std::vector<Outcome> usual = follow_all(recordings, tuning);
  for (std::size_t i = 0; i < usual.size(); ++i)
    fmt::print("{:<46}ATE {:.3f} m, {:.1f} ms a scan\n", recordings[i].name, usual[i].error, usual[i].milliseconds);
  for (const std::string& setting : settings) print_changes(recordings, usual, setting, setting);
  if (!settings.empty()) return;
  for (const auto& [path, setting] : special_paths)
    print_changes(recordings, usual, fmt::format("without {}", path), setting);
  for (const auto& [name, number] : numbers) {
    for (const double factor : {0.5, 2.0}) {
      const std::string setting = fmt::format("{}={}", name, factor * tuning.*number);
      print_changes(recordings, usual, setting, setting);
    }
  }
}

}  // namespace
}  // namespace scanfactor::tuning

int main(int count, char** arguments) try {
  scanfactor::tuning::run({arguments + 1, arguments + count});
  return 0;
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 2;
}
