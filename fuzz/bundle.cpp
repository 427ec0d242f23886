#include "cost/camera/bundle_file.hpp"
#include "harness.hpp"
#include "io/text.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  return scanfactor::fuzz::survive(data, size, [](const std::string& bytes) {
    scanfactor::bundle_cost(scanfactor::parse_bundle_problem(scanfactor::io::decode_text(bytes)));
  });
}
