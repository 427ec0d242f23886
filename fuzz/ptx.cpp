#include "harness.hpp"
#include "io/stations/stations.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  return scanfactor::fuzz::survive(data, size, [](std::string bytes) {
    scanfactor::io::joined_stations(*scanfactor::io::parse_ptx(std::move(bytes)), {});
  });
}
