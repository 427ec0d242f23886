#include "harness.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  return scanfactor::fuzz::try_recording(data, size, ".db3");
}
