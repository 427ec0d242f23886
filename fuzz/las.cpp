#include "harness.hpp"
#include "io/moving/moved_rows.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace scanfactor;
  fuzz::survive(data, size, [](std::string bytes) {
    io::LasFile file = io::parse_las(std::move(bytes), {4 << 20});
    io::las_columns(file, true);
    io::move_las(file, {Pose(Eigen::AngleAxisd(1, Eigen::Vector3d::UnitZ()))}, {});
    io::encode_las(file, false);
  });
  return fuzz::try_cloud(data, size, ".las");
}
