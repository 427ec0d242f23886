#include "cli/pieces.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "cli/summary.hpp"

namespace scanfactor::cli {
namespace {

std::vector<std::string> names_in(const std::vector<std::size_t>& piece, const ScanSequence& scans) {
  std::vector<std::string> names;
  names.reserve(piece.size());
  for (const std::size_t scan : piece) names.push_back(scans.name(scan));
  return names;
}

std::string describe(const std::vector<std::size_t>& piece, const ScanSequence& scans) {
  if (piece.size() <= most_warnings_of_a_kind) return with_commas(names_in(piece, scans));
  return fmt::format("{} scans, from {} to {},", piece.size(), scans.name(piece.front()), scans.name(piece.back()));
}

std::string describe(const Doubt& doubt, const ScanSequence& scans) {
  const std::string first = scans.name(doubt.first), second = scans.name(doubt.second);
  switch (doubt.cause) {
    case Doubt::Cause::contradiction:
      return fmt::format("the map contradicts itself: around {} and {}, one has points where the other saw empty space",
                         first, second);
    case Doubt::Cause::lookalike:
      return fmt::format("{} and {} were not tied: they show a place that has changed, or two that look alike", first,
                         second);
    case Doubt::Cause::loose:
      break;
  }
  return fmt::format("nothing holds the map firmly from {} to {}", first, second);
}

}  // namespace

std::vector<bool> in_largest_piece(const Refinement& result) {
  const auto is_smaller = [](const auto& a, const auto& b) { return a.size() < b.size(); };
  std::vector<bool> members(result.poses.size());
  for (const std::size_t scan : *std::max_element(result.pieces.begin(), result.pieces.end(), is_smaller))
    members[scan] = true;
  return members;
}

Json pieces_as_json(const Refinement& result, const ScanSequence& scans) {
  Json pieces = Json::array();
  for (const std::vector<std::size_t>& piece : result.pieces) pieces.push_back(names_in(piece, scans));
  return pieces;
}

void warn_of_pieces(const Refinement& result, const ScanSequence& scans, const std::string& tie) {
  const std::size_t shown = std::min(result.pieces.size(), 1 + most_warnings_of_a_kind);
  for (std::size_t i = 1; i < shown; ++i)
    warn(fmt::format("no {} ties {} to {}", tie, describe(result.pieces[i], scans), scans.name(0)));
  if (shown < result.pieces.size()) warn(fmt::format("{} more pieces are not tied", result.pieces.size() - shown));
}

void warn_of_doubtful_places(const Refinement& result, const ScanSequence& scans) {
  const std::size_t shown = std::min(result.doubts.size(), most_warnings_of_a_kind);
  for (std::size_t i = 0; i < shown; ++i) {
    const Eigen::Vector3d place = result.poses[result.doubts[i].first].translation();
    warn(fmt::format("at ({:.1f}, {:.1f}, {:.1f}), {}", place.x(), place.y(), place.z(),
                     describe(result.doubts[i], scans)));
  }
  if (shown < result.doubts.size()) warn(fmt::format("{} more places are in doubt", result.doubts.size() - shown));
}

Json doubts_as_json(const Refinement& result, const ScanSequence& scans) {
  Json list = Json::array();
  for (const Doubt& doubt : result.doubts) {
    const Eigen::Vector3d place = result.poses[doubt.first].translation();
    list.push_back({{"cause", words_for<Doubt::Cause>()[static_cast<std::size_t>(doubt.cause)].first},
                    {"first", scans.name(doubt.first)},
                    {"second", scans.name(doubt.second)},
                    {"position", {place.x(), place.y(), place.z()}}});
  }
  return list;
}

std::vector<Report::Doubt> doubts_for_report(const Refinement& result, const ScanSequence& scans) {
  std::vector<Report::Doubt> doubts;
  doubts.reserve(result.doubts.size());
  for (const Doubt& doubt : result.doubts) doubts.push_back({doubt.first, doubt.second, describe(doubt, scans)});
  return doubts;
}

Json pair_as_json(const PairVerdict& pair, const ScanSequence& scans) {
  Json entry = {{"target", scans.name(pair.target)}, {"source", scans.name(pair.source)}};
  add_verdict(pair, entry);
  return entry;
}

}  // namespace scanfactor::cli
