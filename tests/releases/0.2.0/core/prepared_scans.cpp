// One scan, prepared once and then aligned with several others, searched, and judged at a pose from elsewhere.
#include <cstdio>
#include <scanfactor/align.hpp>
#include <scanfactor/simulation.hpp>

int main() try {
  using namespace scanfactor;
  const Simulator street;
  const Scan target(street.scan(0));

  const std::size_t below = target.nearest({5, 0, -2}).at(0);
  bool all_is_well = std::abs(target.normals()[below].z()) > 0.99;
  std::printf("the road is %.2f m below the sensor\n", -target.points()[below].z());

  for (std::size_t i = 1; i < 4; ++i) {
    const Scan source(street.scan(i));
    const Pose wheels = street.pose(0).inverse() * street.pose(i) * Eigen::Translation3d(0.7, 0.4, 0);
    const Verdict before = judge(target, source, wheels);
    const Alignment after = align(target, source, wheels);
    std::printf("scan %zu: overlap %.2f, fit %.2f by the wheels and %.2f aligned\n", i, overlap(target, source, wheels),
                before.fit, after.fit);
    all_is_well = all_is_well && !before.trusted() && after.trusted();
  }
  return all_is_well ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
