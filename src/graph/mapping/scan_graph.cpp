#include "graph/mapping/scan_graph.hpp"

#include <fmt/core.h>

#include "common/parallel.hpp"
#include "common/se3.hpp"
#include "common/sorting.hpp"
#include "graph/mapping/doubts.hpp"
#include "graph/mapping/lock_cost.hpp"
#include "registration/local/degeneracy_prior.hpp"
#include "registration/pair.hpp"
#include "registration/quality/free_space.hpp"
#include "registration/quality/hypotheses.hpp"

namespace scanfactor {
namespace {

template <class Items, class Test>
auto pointers_to(Items& items, const Test& wanted) {
  std::vector<decltype(items.data())> pointers;
  for (auto& item : items) {
    if (wanted(item)) pointers.push_back(&item);
  }
  return pointers;
}

constexpr auto every_one = [](const auto&) { return true; };

Pose relative(const std::vector<Pose>& poses, const ScanPair& pair) {
  return poses[pair.target].inverse() * poses[pair.source];
}

template <class Pairs>
Pieces tied_by(const Pairs& pairs, std::size_t scans) {
  Pieces pieces(scans);
  for (const ScanPair* pair : pairs) pieces.tie(pair->target, pair->source);
  return pieces;
}

std::vector<bool> firsts_of(Pieces pieces, std::size_t scans) {
  std::vector<bool> firsts(scans);
  for (std::size_t scan = 0; scan < scans; ++scan) firsts[scan] = pieces.first_of(scan) == scan;
  return firsts;
}

}  // namespace

template <class Input>
ScanGraph::ScanGraph(const std::vector<Input>& scans, const std::vector<Pose>& initial, const RefineOptions& options,
                     Partners partners)
    : options_(options),
      schedule_(Schedule::of(scans, options)),
      descent_(schedule_.solver()),
      scans_(scans.size()),
      initial_(scans.size()) {
  Pyramid::Recipe recipe = schedule_.recipe();
  // One sample serves all of a scan's pairs, so its noise does not cancel among them as their own errors do.
  recipe.sample_size = recipe.sample_size.value_or(8192);
  parallel_for(scans.size(), [&](std::size_t i) {
    scans_[i] = Pyramid(scans[i], recipe, fmt::format("scan {}", i));
    initial_[i] = made_rigid(initial[i], fmt::format("initial pose {}", i)) * scans_[i].T_cloud_origin();
  });
  poses_ = initial_;
  for (const ScanPair& pair : overlapping_pairs(scans_, poses_, options.window, options.min_overlap, partners))
    pairs_.push_back({pair, {}});
}

template ScanGraph::ScanGraph(const std::vector<Cloud>&, const std::vector<Pose>&, const RefineOptions&, Partners);
template ScanGraph::ScanGraph(const std::vector<Scan>&, const std::vector<Pose>&, const RefineOptions&, Partners);

void ScanGraph::descend_together() {
  const std::vector<Pair*> pairs = pointers_to(pairs_, every_one);
  const std::vector<bool> fixed = firsts_of(tied_by(pairs, scans_.size()), scans_.size());
  descent_.descend({schedule_.levels() - 1}, [&](int level, const SolverOptions& options) {
    return record(pairs, optimize_together(links_for(pairs, level), fixed, options, poses_));
  });
}

void ScanGraph::descend_incrementally() {
  IncrementalGraph graph(schedule_.spacing(0));
  std::vector<bool> fixed(scans_.size(), true);
  for (std::size_t scan = 1; scan < scans_.size(); ++scan) {
    const std::vector<Pair*> pairs = pointers_to(pairs_, [&](const Pair& pair) { return pair.source == scan; });
    if (pairs.empty()) continue;
    // Initial poses drift, so the scan follows the correction of the latest that it overlaps.
    poses_[scan] = poses_[pairs.back()->target] * relative(initial_, *pairs.back());
    fixed[scan] = false;
    descent_.descend({schedule_.levels() - 1}, [&](int level, const SolverOptions& options) {
      const std::vector<Link> links = links_for(pairs, level);
      return record(pairs,
                    level > 0 ? optimize_together(links, fixed, options, poses_) : graph.add(links, options, poses_));
    });
    fixed[scan] = true;
  }
}

void ScanGraph::descend_without_bad_pairs() {
  const std::vector<Pair*> pairs = pointers_to(pairs_, [](const Pair& pair) { return !pair.judgement.is_bad(); });
  std::vector<Link> links = links_for(pairs, 0);
  const auto is_degenerate = [](const Pair& pair) { return pair.judgement.verdict.status == Status::degenerate; };
  Pieces pieces =
      tied_by(pointers_to(pairs_, [&](const Pair& pair) { return !pair.judgement.is_bad() && !is_degenerate(pair); }),
              scans_.size());
  // A weak direction is held only where no other path fixes it, so that the hold contradicts nothing.
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    const Pair& pair = *pairs[i];
    if (!pieces.tie(pair.target, pair.source)) continue;
    links[i].cost = with_degeneracy_prior(links[i].cost, pair.judgement.degeneracy, relative(initial_, pair),
                                          relative(poses_, pair));
  }
  const std::vector<bool> fixed = firsts_of(pieces, scans_.size());
  for (std::size_t scan = 1; scan < scans_.size(); ++scan) {
    if (fixed[scan]) move_piece(pieces, scan, initial_[scan]);
  }
  descent_.descend({0}, [&](int /*level*/, const SolverOptions& options) {
    return record(pairs, optimize_together(links, fixed, options, poses_));
  });
}

void ScanGraph::take_as_descended(bool settled) {
  for (Pair& pair : pairs_) pair.settled = settled;
}

void ScanGraph::judge_pairs() {
  parallel_for(pairs_.size(), [&](std::size_t i) {
    Pair& pair = pairs_[i];
    const Pyramid &target = scans_[pair.target], &source = scans_[pair.source];
    pair.judgement =
        judge(target, source, relative(poses_, pair), free_axes_of(pair), pair.settled, pair.judgement.sample_size);
    test_free_space(target, source, relative(poses_, pair), free_axes_of(pair), pair.judgement);
    test_rotated_hypotheses(target, source, relative(poses_, pair), free_axes_of(pair), pair.judgement);
  });
}

bool ScanGraph::all_pairs_trusted() const {
  return std::all_of(pairs_.begin(), pairs_.end(), [](const Pair& pair) { return pair.judgement.verdict.trusted(); });
}

bool ScanGraph::has_grown_samples() const {
  return std::any_of(pairs_.begin(), pairs_.end(), [&](const Pair& pair) {
    return pair.judgement.sample_size > scans_[pair.source].first_sample_size();
  });
}

void ScanGraph::mend_splits() {
  Pieces pieces =
      tied_by(pointers_to(pairs_, [](const Pair& pair) { return !pair.judgement.is_bad(); }), scans_.size());
  std::vector<Pair*> bad = pointers_to(pairs_, [](const Pair& pair) { return pair.judgement.is_bad(); });
  sort_by(bad, [](const Pair* pair) { return pair->source - pair->target; });
  SolverOptions silent = schedule_.solver();
  silent.on_iteration = nullptr;
  bool mended = false;
  for (Pair* pair : bad) {
    if (pieces.first_of(pair->target) == pieces.first_of(pair->source)) continue;
    const PairAlignment alone = align_pair(scans_[pair->target], scans_[pair->source], relative(initial_, *pair),
                                           schedule_, silent, free_axes_of(*pair));
    descent_.count(alone.counts);
    if (!alone.judgement.verdict.trusted()) continue;
    if (pieces.first_of(pair->target) < pieces.first_of(pair->source)) {
      move_piece(pieces, pair->source, poses_[pair->target] * alone.T_target_source);
    } else {
      move_piece(pieces, pair->target, poses_[pair->source] * alone.T_target_source.inverse());
    }
    mended = pieces.tie(pair->target, pair->source);
  }
  if (mended) judge_pairs();
}

Refinement ScanGraph::result() const {
  Refinement result;
  for (std::size_t i = 0; i < scans_.size(); ++i)
    result.poses.push_back(poses_[i] * scans_[i].T_cloud_origin().inverse());
  for (const Pair& pair : pairs_) {
    result.pairs.push_back(
        {in_cloud_frame(pair.judgement.verdict, scans_[pair.source].T_cloud_origin()), pair.target, pair.source});
  }
  const auto is_trusted = [](const Pair& pair) { return pair.judgement.verdict.trusted(); };
  result.pieces = tied_by(pointers_to(pairs_, is_trusted), scans_.size()).list();
  add_contradictions(result.pairs, contradicting_fraction, result);
  result.counts = descent_.counts();
  result.tolerance = tolerance_;
  result.scale = schedule_.scale();
  return result;
}

FreeAxes ScanGraph::free_axes_of(std::size_t scan, const Eigen::Matrix3d& R_world_target) const {
  return free_axes_at_origin(options_.lock, scans_[scan], R_world_target);
}

std::vector<Link> ScanGraph::links_for(const std::vector<Pair*>& pairs, int level) const {
  std::vector<Link> links(pairs.size());
  parallel_for(pairs.size(), [&](std::size_t i) {
    // Every scan has coarse levels, as a target, and they show the few points that fix a direction better than a
    // sample.
    const Pyramid source = level > 0 ? scans_[pairs[i]->source].unsampled() : scans_[pairs[i]->source];
    links[i] = {pairs[i]->target, pairs[i]->source,
                make_cost(scans_[pairs[i]->target], source, schedule_, level, pairs[i]->judgement.sample_size),
                source.radius()};
    lock_source(links[i], free_axes_of(pairs[i]->source), initial_[pairs[i]->source], relative(poses_, *pairs[i]));
  });
  return links;
}

Counts ScanGraph::record(const std::vector<Pair*>& pairs, const Descent& descent) {
  tolerance_ = descent.tolerance;
  for (std::size_t i = 0; i < scans_.size(); ++i) poses_[i] = free_axes_of(i).nearest(initial_[i], poses_[i]);
  for (std::size_t i = 0; i < pairs.size(); ++i) pairs[i]->settled = descent.settled[i];
  return descent.counts;
}

void ScanGraph::move_piece(Pieces& pieces, std::size_t scan, const Pose& pose) {
  const Pose motion = pose * poses_[scan].inverse();
  for (std::size_t other = 0; other < scans_.size(); ++other) {
    if (pieces.first_of(other) == pieces.first_of(scan)) poses_[other] = made_rigid(motion * poses_[other], "a pose");
  }
}

}  // namespace scanfactor
