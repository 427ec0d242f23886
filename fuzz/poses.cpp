// Everything that says where or when a scan was taken.
#include "io/poses.hpp"

#include "harness.hpp"
#include "io/fixes.hpp"
#include "io/imu/parsers.hpp"
#include "io/scans/names.hpp"
#include "io/text.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace scanfactor::io;
  using scanfactor::fuzz::survive;
  survive(data, size, [](const std::string& bytes) { parse_trajectory(decode_text(bytes)); });
  survive(data, size, [](const std::string& bytes) { parse_pose(decode_text(bytes)); });
  survive(data, size, [](const std::string& bytes) { parse_calibration(decode_text(bytes)); });
  survive(data, size, [](const std::string& bytes) { parse_times(decode_text(bytes), 2); });
  survive(data, size, [](const std::string& bytes) { parse_fixes(decode_text(bytes), 1); });
  survive(data, size, [](const std::string& bytes) { parse_imu_table(decode_text(bytes)); });
  survive(data, size, [](const std::string& bytes) { parse_dates(decode_text(bytes)); });
  survive(data, size, [](const std::string& bytes) { parse_oxts(decode_text(bytes), 0); });
  return survive(data, size, [](std::string_view names) {
    const std::string_view first = names.substr(0, names.size() / 2);
    const std::string_view second = names.substr(first.size());
    stamp_in_name(first);
    // Of two different names, exactly one comes first.
    if (first != second && naturally_before(first, second) == naturally_before(second, first)) __builtin_trap();
  });
}
