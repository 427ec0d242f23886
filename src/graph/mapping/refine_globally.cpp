// Scans in no order: find which overlap, place them by those pairs, and refine each piece.
#include <fmt/core.h>

#include <set>

#include "common/median.hpp"
#include "common/parallel.hpp"
#include "common/progress.hpp"
#include "graph/mapping/cycles.hpp"
#include "graph/mapping/doubts.hpp"
#include "graph/pieces.hpp"
#include "registration/global/search.hpp"
#include "registration/global/signature.hpp"
#include "registration/local/evaluator.hpp"
#include "registration/quality/free_space.hpp"
#include "scanfactor/graph/refine.hpp"

namespace scanfactor {
namespace {

/// Each scan is registered with so many of its likest, which gives cycles to check; and with up to the second number of
/// them where nothing ties the two yet. More find a scan that looks unlike its neighbours, and take longer.
constexpr std::size_t partners_of_each = 3, most_partners = 32;

class PairFinder {
 public:
  PairFinder(const std::vector<Cloud>& clouds, const RegistrationOptions& options, bool upright)
      : schedule_(Schedule::of(clouds, for_searching(options))), scans_(clouds.size()), upright_(upright) {
    parallel_for(clouds.size(), [&](std::size_t i) {
      scans_[i] = std::make_unique<DescribedScan>(Pyramid(clouds[i], schedule_.recipe(), fmt::format("scan {}", i)));
    });
  }

  /// In the clouds' frames. It adds the pairs that disagree with the rest to the result's.
  Placement place(Refinement& result) {
    find_pairs(result.counts);
    std::vector<double> radii;
    radii.reserve(scans_.size());
    for (const auto& scan : scans_) radii.push_back(scan->pyramid().radius());
    Placement placement = place_by_pairs(scans_.size(), pairs_, median(radii), schedule_.spacing(1),
                                         [&](const Union& joined) { return is_borne_out(joined); });
    for (const std::vector<std::size_t>& piece : placement.pieces) {
      for (const std::size_t i : piece)
        placement.poses[i] = origin_of(piece.front()) * placement.poses[i] * origin_of(i).inverse();
    }
    Verdict refuted;
    refuted.status = Status::poor_fit;
    for (const std::size_t i : placement.dropped) result.pairs.push_back({refuted, pairs_[i].target, pairs_[i].source});
    result.scale = schedule_.scale();
    return placement;
  }

 private:
  Pose origin_of(std::size_t scan) const { return scans_[scan]->pyramid().T_cloud_origin(); }

  /// By the free space of all the scans that it brings together. More is asked of a pair that no triangle confirms.
  bool is_borne_out(const Union& joined) const {
    FreeSpaceTally tally;
    for (const std::size_t target : joined.targets) {
      for (const std::size_t source : joined.sources) {
        const Pyramid &fixed = scans_[target]->pyramid(), &moving = scans_[source]->pyramid();
        const Pose T = joined.poses[target].inverse() * joined.poses[source];
        const bool is_the_pair = target == joined.pair.target && source == joined.pair.source;
        if (is_the_pair || T.translation().norm() < fixed.radius() + moving.radius())
          tally += tally_free_space(fixed, moving, T, 0);
      }
    }
    return tally.fraction() < (joined.closes_a_triangle ? contradicting_fraction : doubtful_fraction);
  }

  void find_pairs(Counts& counts) {
    std::vector<const Keypoints*> keypoints(scans_.size());
    parallel_for(scans_.size(),
                 [&](std::size_t i) { keypoints[i] = &scans_[i]->keypoints(scales_to_search(schedule_)[0].spacing); });
    const std::vector<std::vector<std::size_t>> likest = likest_scans(keypoints, most_partners);
    Pieces pieces(scans_.size());
    std::set<std::pair<std::size_t, std::size_t>> tried;
    for (std::size_t rank = 0; rank < likest[0].size(); ++rank) {
      report_progress("finding pairs", rank, likest[0].size());
      std::vector<std::pair<std::size_t, std::size_t>> round;
      for (std::size_t i = 0; i < scans_.size(); ++i) {
        const std::size_t other = likest[i][rank];
        const bool is_needed = rank < partners_of_each || pieces.first_of(i) != pieces.first_of(other);
        if (is_needed && tried.insert(std::minmax(i, other)).second) round.emplace_back(std::minmax(i, other));
      }
      // Most pairs among many scans have nothing in common, and only a few scans can afford every scale on those.
      const SearchOptions options = {upright_, FreeAxes(),
                                     scans_.size() > most_partners ? 2 : SearchOptions().most_scales};
      std::vector<GlobalPair> found(round.size());
      parallel_for(round.size(), [&](std::size_t i) {
        found[i] = search_pair(*scans_[round[i].first], *scans_[round[i].second], schedule_, options);
      });
      for (std::size_t i = 0; i < round.size(); ++i) {
        counts = counts + found[i].counts;
        if (!found[i].judgement.verdict.trusted()) continue;
        pairs_.push_back(
            {round[i].first, round[i].second, found[i].T_target_source, static_cast<double>(found[i].support)});
        pieces.tie(round[i].first, round[i].second);
      }
    }
  }

  Schedule schedule_;
  std::vector<std::unique_ptr<DescribedScan>> scans_;
  bool upright_;
  std::vector<FoundPair> pairs_;
};

/// The first pairs of `whole` are those that a cycle has `refuted`. The verdict from here replaces theirs.
void refine_piece(const std::vector<std::size_t>& piece, const std::vector<Cloud>& scans, const RefineOptions& options,
                  std::ptrdiff_t refuted, Refinement& whole) {
  std::vector<Cloud> clouds;
  std::vector<Pose> initial;
  for (const std::size_t scan : piece) {
    clouds.push_back(scans[scan]);
    initial.push_back(whole.poses[scan]);
  }
  const Refinement part = refine(clouds, initial, options);
  for (std::size_t i = 0; i < piece.size(); ++i) whole.poses[piece[i]] = part.poses[i];
  for (const PairVerdict& pair : part.pairs) {
    const PairVerdict renamed = {pair, piece[pair.target], piece[pair.source]};
    const auto dropped = std::find_if(
        whole.pairs.begin(), whole.pairs.begin() + refuted,
        [&](const PairVerdict& other) { return other.target == renamed.target && other.source == renamed.source; });
    (dropped != whole.pairs.begin() + refuted ? *dropped : whole.pairs.emplace_back()) = renamed;
  }
  for (std::vector<std::size_t> members : part.pieces) {
    for (std::size_t& member : members) member = piece[member];
    whole.pieces.push_back(std::move(members));
  }
  for (const Doubt& doubt : part.doubts) whole.doubts.push_back({doubt.cause, piece[doubt.first], piece[doubt.second]});
  whole.counts = whole.counts + part.counts;
  whole.tolerance = std::max(whole.tolerance, part.tolerance);
}

}  // namespace

Refinement refine_globally(const std::vector<Cloud>& scans, const RefineOptions& options, bool upright) {
  if (scans.empty()) throw std::invalid_argument("there are no scans to refine");
  if (options.window != 0) throw std::invalid_argument("window needs scans in order, and these are in none");
  if (!FreeAxes(options.lock).is_unlocked()) throw std::invalid_argument("lock needs initial poses to keep");
  RegistrationOptions silent = options;
  silent.solver.on_iteration = nullptr;
  Refinement result;
  with_threads(options.threads, [&] {
    const Placement placement = PairFinder(scans, silent, upright).place(result);
    result.poses = placement.poses;
    report_progress("refining scans", 0, 0);
    const auto refuted = static_cast<std::ptrdiff_t>(placement.dropped.size());
    for (const std::vector<std::size_t>& piece : placement.pieces) refine_piece(piece, scans, options, refuted, result);
    add_lookalikes({result.pairs.begin(), result.pairs.begin() + refuted}, result);
  });
  std::sort(result.pieces.begin(), result.pieces.end());
  return result;
}

}  // namespace scanfactor
