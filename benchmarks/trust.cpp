// How often align() trusts a wrong pose and doubts a right one, from seeded starts near and far.
//
//   trust [STARTS_FOR_EACH_SET [SEED]]
#include <fmt/core.h>

#include <random>

#include "common/se3.hpp"
#include "scanfactor/align.hpp"
#include "support/files.hpp"
#include "support/scan_sets.hpp"

namespace scanfactor::trust {
namespace {

constexpr double right_metres = 0.2, right_degrees = 2;

struct Tally {
  int right = 0, right_trusted = 0, wrong = 0, wrong_trusted = 0;

  void add(bool is_right, bool trusted) {
    ++(is_right ? right : wrong);
    (is_right ? right_trusted : wrong_trusted) += trusted ? 1 : 0;
  }

  void print(const std::string& name) const {
    fmt::print("{:<10}{:>8}{:>8}{:>9.1f}%{:>8}{:>10}\n", name, right + wrong, right,
               100.0 * right_trusted / std::max(1, right), wrong, wrong_trusted);
  }
};

/// In turn: near, moderate, and anywhere within 8 m at any heading.
Pose start_offset(int start, std::mt19937_64& random) {
  const auto within = [&](double limit) { return limit * (static_cast<double>(random() >> 11) * 0x1p-52 - 1); };
  const double tilt = start % 3 == 0 ? 3 : 8, turn = std::array{5, 30, 180}[start % 3],
               shift = std::array{0.3, 2.0, 8.0}[start % 3];
  Vector6 step;
  step << within(tilt * degree), within(tilt * degree), within(turn * degree), 0, 0, 0;
  const Eigen::Vector3d offset{within(shift), within(shift), within(0.3)};
  return translation_by(offset) * se3_exp(step);
}

std::vector<fixtures::ScanSet> all_sets() {
  std::vector<fixtures::ScanSet> sets;
  if (std::filesystem::exists(fixtures::real_data())) {
    for (const char* folder :
         {"multi/kitti07", "multi/facade", "multi/campus", "sequences/nclt", "sequences/kaist03"}) {
      sets.push_back(fixtures::real_set(folder));
    }
    sets.push_back(fixtures::real_pair());
  }
  for (const Scene scene : {Scene::street, Scene::room, Scene::corridor}) {
    SimulationOptions options;
    options.scene = scene;
    options.scans = 12;
    sets.push_back(fixtures::simulated_set(options));
  }
  return sets;
}

void run(int starts, int seed) {
  constexpr std::array methods = {Method::icp, Method::plane, Method::gicp, Method::vgicp, Method::ndt};
  std::mt19937_64 random(seed);
  Tally total;
  fmt::print("{:<10}{:>8}{:>8}{:>10}{:>8}{:>10}\n", "set", "starts", "right", "trusted", "wrong", "trusted");
  const std::vector<fixtures::ScanSet> sets = all_sets();
  for (const fixtures::ScanSet& set : sets) {
    Tally tally;
    for (int start = 0; start < starts; ++start) {
      const std::size_t apart = 1 + random() % std::min<std::size_t>(3, set.clouds.size() - 1);
      const std::size_t target = random() % (set.clouds.size() - apart), source = target + apart;
      const Pose truth = set.T_target_source(target, source);
      AlignOptions options;
      options.cost.method = methods[start % methods.size()];
      const Alignment found =
          align(set.clouds[target], set.clouds[source], truth * start_offset(start, random), options);
      const PoseGap gap = gap_between(found.T_target_source, truth);
      // A corridor does not show the pose, so there one that lands on the truth must not be trusted either.
      const bool right =
          set.name != "corridor" && gap.translation < right_metres && gap.rotation < right_degrees * degree;
      if (!right && found.trusted()) {
        fmt::print("  trusted {:.2f} m and {:.1f} degrees off: {}, scans {} and {}\n", gap.translation,
                   gap.rotation / degree, set.name, target, source);
      }
      tally.add(right, found.trusted());
      if (set.name != "corridor") total.add(right, found.trusted());
    }
    tally.print(set.name);
  }
  total.print("all others");

  // Scans of two different sets, which no pose joins.
  Tally apart;
  for (int start = 0; start < 3 * starts; ++start) {
    const std::size_t first = random() % sets.size(), second = (first + 1 + random() % (sets.size() - 1)) % sets.size();
    const auto any_of = [&](std::size_t set) -> const Cloud& {
      return sets[set].clouds[random() % sets[set].clouds.size()];
    };
    AlignOptions options;
    options.cost.method = methods[start % methods.size()];
    const Cloud& target = any_of(first);
    const Cloud& source = any_of(second);
    apart.add(false, align(target, source, start_offset(start, random), options).trusted());
  }
  apart.print("elsewhere");
}

}  // namespace
}  // namespace scanfactor::trust

int main(int argc, char** argv) try {
  scanfactor::trust::run(argc > 1 ? std::stoi(argv[1]) : 150, argc > 2 ? std::stoi(argv[2]) : 0);
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
