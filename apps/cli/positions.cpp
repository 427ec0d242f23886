#include "cli/positions.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "cli/option_flags.hpp"

namespace scanfactor::cli {
namespace {

/// Noise alone takes about one position in 65,000 this many sigmas away.
constexpr double wild_sigmas = 5;
constexpr std::size_t most_named_scans = 10;

std::string describe_outliers(std::vector<std::string> scans) {
  const std::size_t count = scans.size();
  scans.resize(std::min(count, most_named_scans));
  return fmt::format("the map misses {} of the positions by over {} sigmas: {}{}", count, wild_sigmas,
                     with_commas(scans), count > scans.size() ? ", ..." : "");
}

}  // namespace

void Positions::declare(Flags& flags) {
  flags.option("--positions", file_, "Anchor the map to measured positions, such as UTM: rows of [stamp] x y z");
  flags.option("--position-sigma", sigma_, "Standard deviation of a position whose row gives none");
  flags.option("--lever-arm", lever_arm_, "The antenna's place in the sensor's frame: x,y,z");
  OptionFlags::declare(flags, options_);
}

void Positions::read(const ScanSequence& scans, const LockedAxes& lock) {
  if (!given() && !lever_arm_.empty()) throw std::invalid_argument("--lever-arm needs --positions");
  if (!given()) return;
  for (const auto& [word, axis] : words_for<bool LockedAxes::*>()) {
    if (lock.*axis) throw std::invalid_argument("--positions moves every axis, so it cannot go with --lock");
  }
  require_flag(sigma_ > 0, "--position-sigma", sigma_, "above 0");
  require_flag(options_.tilt_sigma > 0, "--tilt-sigma", options_.tilt_sigma, "above 0");
  if (!lever_arm_.empty())
    options_.lever_arm = Eigen::Vector3d(numbers_in(lever_arm_, 3, "--lever-arm", "x,y,z").data());
  positions_ = read_positions(file_, scans, sigma_);
}

bool Positions::anchor(Refinement& refinement, const ScanSequence& scans) {
  if (!given()) return true;
  // An interrupted run has poses for only the first scans.
  const auto is_beyond = [&](const MeasuredPosition& position) { return position.scan >= refinement.poses.size(); };
  positions_.erase(std::remove_if(positions_.begin(), positions_.end(), is_beyond), positions_.end());
  if (positions_.empty()) {
    warn(file_ + ": it has no position for the scans so far, so the poses stay in their own frame");
    file_.clear();
    return false;
  }
  Georeference anchored = georeference(refinement, positions_, options_);
  refinement.poses = std::move(anchored.poses);
  median_miss_ = anchored.median_miss;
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

}  // namespace scanfactor::cli
