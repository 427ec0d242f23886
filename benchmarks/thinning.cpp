// Thinning beside the time that it takes only to read the same points, on one thread.
#include <fmt/core.h>

#include "cli/stopwatch.hpp"
#include "cloud/thinning.hpp"
#include "support/files.hpp"
#include "support/scan_sets.hpp"

namespace scanfactor::thinning {
namespace {

/// The best of several rounds over all of the clouds, in nanoseconds a point.
template <class Work>
double nanoseconds_for(const std::vector<Cloud>& clouds, const Work& work) {
  double best = HUGE_VAL;
  for (std::size_t round = 0; round < 5 + 200 / clouds.size(); ++round) {
    const Stopwatch stopwatch;
    for (const Cloud& cloud : clouds) work(cloud);
    best = std::min(best, stopwatch.milliseconds());
  }
  return 1e6 * best / static_cast<double>(clouds.size() * clouds[0].size());
}

void measure(const fixtures::ScanSet& set) {
  const Cloud& cloud = set.clouds[0];
  const auto thin = [](const Cloud& one) { return thinned(one, 0.25, {}).size(); };
  const auto read = [](const Cloud& one) {
    [[maybe_unused]] volatile const double sum =
        Eigen::VectorXd::Map(one.points[0].data(), 3 * static_cast<Eigen::Index>(one.size())).sum();
  };
  fmt::print("{:<20}{:>8}{:>8}", set.name, cloud.size(), thin(cloud));
  // One copy stays in the caches, and 300 MB do not.
  for (const std::size_t copies : {std::size_t{1}, 12'500'000 / cloud.size()}) {
    Cloud bare;
    bare.points = cloud.points;
    const std::vector<Cloud> clouds(copies, bare);
    const double reading = nanoseconds_for(clouds, read), thinning = nanoseconds_for(clouds, thin);
    fmt::print("{:>10.1f}{:>10.1f}{:>7.1f}", reading, thinning, thinning / reading);
  }
  fmt::print("\n");
}

}  // namespace
}  // namespace scanfactor::thinning

int main() {
  using namespace scanfactor;
  fmt::print("{:<36}{:>27}{:>27}\n", "ns a point", "in the caches", "from memory");
  fmt::print("{0:<20}{1:>8}{2:>8}{3:>10}{4:>10}{5:>7}{3:>10}{4:>10}{5:>7}\n", "set", "points", "voxels", "reading",
             "thinning", "ratio");
  thinning::measure(fixtures::simulated_set());
  if (!std::filesystem::exists(fixtures::real_data())) return 0;
  thinning::measure(fixtures::real_pair());
  for (const char* folder : {"multi/campus", "multi/facade", "sequences/kaist03"})
    thinning::measure(fixtures::real_set(folder));
  return 0;
}
