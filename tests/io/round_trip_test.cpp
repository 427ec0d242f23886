// Whatever is written reads back, to the precision that docs/formats.md promises.
#include <rapidcheck.h>

#include <sstream>

#include "common/se3.hpp"
#include "file_test.hpp"

namespace scanfactor::fixtures {
namespace {

/// Runs a property from a fixed seed, so that a failure repeats.
template <class Property>
void expect_holds(const Property& property) {
  rc::detail::TestParams parameters;
  parameters.seed = 1;
  const rc::detail::TestResult result = rc::detail::checkTestable(property, rc::detail::TestMetadata(), parameters);
  std::ostringstream report;
  rc::detail::printResultMessage(result, report);
  EXPECT_TRUE(result.is<rc::detail::SuccessResult>()) << report.str();
}

/// Uniform from -1 to 1, and shrinking towards 0.
double any_share() {
  constexpr std::int64_t steps = std::int64_t{1} << 52;
  return static_cast<double>(*rc::gen::resize(100, rc::gen::inRange<std::int64_t>(0, steps))) / steps *
         *rc::gen::element(1, -1);
}

Eigen::Vector3d any_vector() { return {any_share(), any_share(), any_share()}; }

Eigen::Vector3d any_origin() { return *rc::gen::element(0.0, 1.0) * Eigen::Vector3d(539719.26, 4065740.41, 120); }

Cloud any_cloud(const Eigen::Vector3d& origin) {
  const auto count = *rc::gen::inRange<std::size_t>(1, 30);
  const double reach = *rc::gen::element(0.01, 100.0, 1e5);
  const double start = *rc::gen::element(0.0, 1710406871.8);
  const bool whole_intensities = *rc::gen::arbitrary<bool>();
  const auto any_byte = [] { return static_cast<float>(*rc::gen::resize(100, rc::gen::inRange(1, 256))); };
  Cloud cloud;
  for (std::size_t i = 0; i < count; ++i) {
    cloud.points.emplace_back(origin + reach * any_vector());
    cloud.intensities.push_back(whole_intensities ? any_byte() : static_cast<float>(any_share()));
    cloud.colors.emplace_back(any_byte() / 255, any_byte() / 255, any_byte() / 255);
    cloud.times.push_back(start + 0.1 * any_share());
    cloud.rings.push_back(*rc::gen::arbitrary<std::uint16_t>());
    cloud.normals.emplace_back((so3_exp(3 * any_vector()) * Eigen::Vector3d::UnitZ()).cast<float>());
  }
  const auto maybe_clear = [](auto&... fields) { ((*rc::gen::arbitrary<bool>() ? fields.clear() : void()), ...); };
  maybe_clear(cloud.intensities, cloud.colors, cloud.times, cloud.rings, cloud.normals);
  return cloud;
}

double extent_of(const Cloud& cloud) {
  Eigen::AlignedBox3d bounds;
  for (const Eigen::Vector3d& point : cloud.points) bounds.extend(point);
  return bounds.sizes().maxCoeff();
}

double largest_shift(const Cloud& a, const Cloud& b) {
  RC_ASSERT(a.size() == b.size());
  double shift = 0;
  for (std::size_t i = 0; i < a.size(); ++i) shift = std::max(shift, (a.points[i] - b.points[i]).cwiseAbs().maxCoeff());
  return shift;
}

class RoundTrip : public FileTest {
 protected:
  Cloud through(const std::string& name, const Cloud& cloud) const {
    write_cloud(folder / name, cloud);
    return read_cloud(folder / name);
  }

  void expect_every_field_kept(const std::string& name, double (*allowed_shift)(double extent)) const {
    expect_holds([&] {
      const Cloud cloud = any_cloud(any_origin());
      const Cloud back = through(name, cloud);
      RC_ASSERT(largest_shift(cloud, back) <= allowed_shift(extent_of(cloud)));
      RC_ASSERT(back.intensities == cloud.intensities);
      RC_ASSERT(back.times == cloud.times);
      RC_ASSERT(back.rings == cloud.rings);
      const bool same_colors = back.colors == cloud.colors;
      const bool same_normals = back.normals == cloud.normals;
      RC_ASSERT(same_colors);
      RC_ASSERT(same_normals);
    });
  }

  void expect_poses_kept(const std::string& name, bool with_stamps) const {
    expect_holds([&] {
      Trajectory trajectory;
      for (int left = *rc::gen::inRange(1, 10); left > 0; --left) {
        trajectory.poses.push_back(translation_by(any_origin() + 100 * any_vector()));
        trajectory.poses.back().linear() = so3_exp(3 * any_vector());
        if (with_stamps) trajectory.stamps.push_back(1710406871.8 + any_share());
      }
      write_trajectory(folder / name, trajectory);
      const Trajectory back = read_trajectory(folder / name);
      RC_ASSERT(back.stamps == trajectory.stamps);
      RC_ASSERT(back.poses.size() == trajectory.poses.size());
      for (std::size_t i = 0; i < back.poses.size(); ++i) {
        const PoseGap gap = gap_between(back.poses[i], trajectory.poses[i]);
        RC_ASSERT(gap.translation == 0);
        RC_ASSERT(gap.rotation < 1e-14);
      }
    });
  }
};

double float_shift(double extent) { return std::min(1e-4, 1e-6 * extent); }

TEST_F(RoundTrip, Pcd) { expect_every_field_kept("a.pcd", float_shift); }
TEST_F(RoundTrip, Ply) { expect_every_field_kept("a.ply", float_shift); }
TEST_F(RoundTrip, Las) {
  expect_every_field_kept("a.las", [](double extent) { return 3e-9 * std::max(extent, 1.0); });
}
TEST_F(RoundTrip, Csv) {
  expect_every_field_kept("a.csv", [](double) { return 0.0; });
}
TEST_F(RoundTrip, Tum) { expect_poses_kept("a.tum", true); }
TEST_F(RoundTrip, KittiPoses) { expect_poses_kept("a.txt", false); }

TEST_F(RoundTrip, Xyz) {
  expect_holds([&] {
    const Cloud cloud = any_cloud(any_origin());
    RC_ASSERT(largest_shift(cloud, through("a.xyz", cloud)) == 0);
  });
}

TEST_F(RoundTrip, KittiScans) {
  expect_holds([&] {
    Cloud cloud = any_cloud(Eigen::Vector3d::Zero());
    // On a grid that floats hold exactly.
    for (Eigen::Vector3d& point : cloud.points) point = (64 * point).array().round() / 64;
    const Cloud back = through("a.bin", cloud);
    RC_ASSERT(largest_shift(cloud, back) == 0);
    cloud.intensities.resize(cloud.size());
    RC_ASSERT(back.intensities == cloud.intensities);
  });
}

TEST_F(RoundTrip, CloudsWithNoPoints) {
  for (const std::string name : {"a.pcd", "a.ply", "a.las"}) EXPECT_TRUE(through(name, {}).empty()) << name;
}

}  // namespace
}  // namespace scanfactor::fixtures
