#include "scanfactor/positions.hpp"

#include <algorithm>
#include <cmath>

#include "common/require.hpp"
#include "io/files.hpp"
#include "io/fixes.hpp"
#include "io/stamps.hpp"
#include "io/text.hpp"

namespace scanfactor {
namespace {

using io::Fix;

/// Fixes that are further apart than this many seconds have an outage between them.
constexpr double longest_fix_gap = 2;

MeasuredPosition measured(std::size_t scan, const Eigen::Vector3d& position, const Eigen::Vector3d& sigmas) {
  MeasuredPosition result = {scan, position, sigmas.maxCoeff()};
  if (sigmas.minCoeff() < result.sigma) result.covariance = sigmas.cwiseAbs2().asDiagonal().toDenseMatrix();
  return result;
}

/// A fix serves only the scan nearest to it, or it would count many times, and is interpolated to that scan's instant.
std::vector<MeasuredPosition> positions_by_time(const std::vector<Fix>& fixes, const ScanSequence& scans) {
  std::vector<MeasuredPosition> positions;
  for (std::size_t scan = 0; scan < scans.size() && !fixes.empty(); ++scan) {
    const double stamp = scans.stamp(scan).value_or(0);
    const auto next =
        std::partition_point(fixes.begin(), fixes.end(), [&](const Fix& fix) { return fix.stamp < stamp; });
    const Fix& before = next == fixes.begin() ? *next : *(next - 1);
    const Fix& after = next == fixes.end() ? before : *next;
    const Fix& nearest = stamp - before.stamp < after.stamp - stamp ? before : after;
    const auto delay = [&](std::size_t i) { return std::abs(scans.stamp(i).value_or(0) - nearest.stamp); };
    if ((scan > 0 && delay(scan - 1) <= delay(scan)) || (scan + 1 < scans.size() && delay(scan + 1) < delay(scan)))
      continue;
    const double gap = after.stamp - before.stamp;
    if (gap > 0 && gap <= longest_fix_gap) {
      const double share = (stamp - before.stamp) / gap;
      positions.push_back(measured(scan, before.position + share * (after.position - before.position),
                                   before.sigmas.cwiseMax(after.sigmas)));
    } else if (delay(scan) <= io::stamp_rounding) {
      positions.push_back(measured(scan, nearest.position, nearest.sigmas));
    }
  }
  return positions;
}

bool is_scan_number(double stamp, std::size_t scans) {
  return stamp >= 0 && stamp < static_cast<double>(scans) && stamp == std::floor(stamp);
}

std::vector<MeasuredPosition> positions_in(const io::FixFile& file, const ScanSequence& scans) {
  const std::vector<Fix>& fixes = file.fixes;
  if (file.stamped && scans.stamp(0)) return positions_by_time(fixes, scans);

  const bool numbered = file.stamped && std::all_of(fixes.begin(), fixes.end(), [&](const Fix& fix) {
                          return is_scan_number(fix.stamp, scans.size());
                        });
  if (!numbered && file.rows != scans.size()) {
    io::refuse("it has {} rows for {} scans: give a row for each, or start each row with its scan's {}", file.rows,
               scans.size(), scans.stamp(0) ? "stamp" : "number, from 0");
  }
  std::vector<MeasuredPosition> positions;
  positions.reserve(fixes.size());
  for (const Fix& fix : fixes)
    positions.push_back(measured(numbered ? static_cast<std::size_t>(fix.stamp) : fix.row, fix.position, fix.sigmas));
  return positions;
}

}  // namespace

std::vector<MeasuredPosition> read_positions(const std::filesystem::path& file, const ScanSequence& scans,
                                             double sigma) {
  require_positive("sigma", sigma);
  return io::naming(file, [&] {
    auto positions = positions_in(io::parse_fixes(io::decode_text(io::read_file(file)), sigma), scans);
    if (positions.empty()) io::refuse("it has no position at the time of any scan");
    return positions;
  });
}

}  // namespace scanfactor
