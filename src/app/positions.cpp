#include "app/positions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "io/cells.hpp"
#include "io/files.hpp"
#include "io/fixes.hpp"
#include "io/text.hpp"
#include "support/median.hpp"
#include "support/require.hpp"

namespace scanfactor::app {
namespace {

using io::Fix;
using io::refuse;

/// Fixes that are further apart than this many seconds have an outage between them.
constexpr double longest_fix_gap = 2;
constexpr double stamp_rounding = 1e-3;
/// Noise alone takes about one position in 65,000 this many sigmas away.
constexpr double wild_sigmas = 5;
constexpr std::size_t most_named_scans = 10;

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
      positions.push_back(
          {scan, before.position + share * (after.position - before.position), std::max(before.sigma, after.sigma)});
    } else if (delay(scan) <= stamp_rounding) {
      positions.push_back({scan, nearest.position, nearest.sigma});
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
    refuse("it has {} rows for {} scans: give a row for each, or start each row with its scan's {}", file.rows,
           scans.size(), scans.stamp(0) ? "stamp" : "number, from 0");
  }
  std::vector<MeasuredPosition> positions;
  positions.reserve(fixes.size());
  for (const Fix& fix : fixes)
    positions.push_back({numbered ? static_cast<std::size_t>(fix.stamp) : fix.row, fix.position, fix.sigma});
  return positions;
}

Eigen::Vector3d lever_arm_in(const std::string& text) {
  std::string spaced = text;
  std::replace(spaced.begin(), spaced.end(), ',', ' ');
  const std::vector<std::string_view> words = io::words_of(spaced);
  Eigen::Vector3d arm = Eigen::Vector3d::Constant(NAN);
  for (int i = 0; i < 3 && words.size() == 3; ++i) arm[i] = io::parse_number(words[i]).value_or(NAN);
  if (!arm.allFinite())
    throw std::invalid_argument(fmt::format("--lever-arm must be x,y,z, not {}", io::excerpt(text)));
  return arm;
}

std::string describe_outliers(std::vector<std::string> scans) {
  const std::size_t count = scans.size();
  scans.resize(std::min(count, most_named_scans));
  return fmt::format("the map misses {} of the positions by over {} sigmas: {}{}", count, wild_sigmas,
                     fmt::join(scans, ", "), count > scans.size() ? ", ..." : "");
}

}  // namespace

void Positions::declare(Flags& flags) {
  flags.option("--positions", file_, "Anchor the map to measured positions, such as UTM: rows of [stamp] x y z");
  flags.option("--position-sigma", sigma_, "Standard deviation of a position whose row gives none");
  flags.option("--lever-arm", lever_arm_, "The antenna's place in the sensor's frame: x,y,z");
  flags.option("--tilt-sigma", options_.tilt_sigma,
               "How far from vertical the initial poses' z axis may be, in radians");
}

void Positions::read(const ScanSequence& scans) {
  if (!given() && !lever_arm_.empty()) throw std::invalid_argument("--lever-arm needs --positions");
  if (!given()) return;
  require_positive("--position-sigma", sigma_);
  require_positive("--tilt-sigma", options_.tilt_sigma);
  if (!lever_arm_.empty()) options_.lever_arm = lever_arm_in(lever_arm_);
  io::run_naming(file_, [&] {
    positions_ = positions_in(io::parse_fixes(io::decode_text(io::read_file(file_)), sigma_), scans);
    if (positions_.empty()) refuse("it has no position at the time of any scan");
  });
}

bool Positions::anchor(Refinement& refinement, const ScanSequence& scans) {
  if (!given()) return true;
  Georeference anchored = georeference(refinement, positions_, options_);
  refinement.poses = std::move(anchored.poses);
  median_miss_ = median(anchored.misses);
  for (std::size_t i = 0; i < positions_.size(); ++i) {
    if (anchored.misses[i] > wild_sigmas) outliers_.push_back(scans.name(positions_[i].scan));
  }
  if (!anchored.consistent) {
    warn(
        fmt::format("{}: the map misses half of the positions by {:.3g} sigmas or more: check their unit, their "
                    "stamps, --lever-arm and --position-sigma",
                    file_, median_miss_));
    return false;
  }
  if (!outliers_.empty()) warn(fmt::format("{}: {}", file_, describe_outliers(outliers_)));
  if (!anchored.fixes_heading)
    warn(fmt::format("{}: the positions lie too close together, for their sigma, to fix the map's heading", file_));
  return anchored.trusted();
}

void Positions::add_to(Json& object) const {
  if (!given()) return;
  object["positions"] = {{"used", positions_.size()}, {"median_miss_sigmas", median_miss_}, {"outliers", outliers_}};
}

void Positions::print_summary() const {
  if (given())
    fmt::print("anchored to {} positions, with a median miss of {:.2g} sigmas\n", positions_.size(), median_miss_);
}

}  // namespace scanfactor::app
