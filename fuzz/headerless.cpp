// Text and KITTI clouds: neither has a mark, so any input is fair for both.
#include "harness.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  for (const int floats_per_point : {3, 4, 5}) scanfactor::fuzz::try_cloud(data, size, ".bin", floats_per_point);
  return scanfactor::fuzz::try_cloud(data, size, size % 2 == 0 ? ".xyz" : ".pts");
}
