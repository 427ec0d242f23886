#include "harness.hpp"
#include "io/clouds/parsers.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace scanfactor;
  fuzz::survive(data, size, [](const std::string& bytes) { io::parse_ply_rest(bytes); });
  return fuzz::try_cloud(data, size, ".ply");
}
