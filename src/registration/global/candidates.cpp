#include "registration/global/candidates.hpp"

#include <algorithm>

#include "common/linear_algebra.hpp"
#include "common/se3.hpp"
#include "common/sorting.hpp"
#include "registration/quality/free_space.hpp"
#include "registration/quality/hypotheses.hpp"

namespace scanfactor {
namespace {

/// Of a proposal's poses, so many are tried, down to this share of the best one's support. Each costs about a tenth of
/// a local registration.
constexpr std::size_t most_screened = 8;
constexpr double least_share_of_support = 0.4;
/// Fewer points cannot tell poses apart, and more take longer.
constexpr std::size_t points_to_screen_by = 700;
/// At each coarse level. A pose that needs more is seldom the right one.
constexpr int screening_iterations = 10;
/// So many go on to the finest level, down to this share of the best one's merit. Each costs a local registration.
constexpr std::size_t most_refined = 3;
constexpr double least_share_of_merit = 0.5;

/// A pose stands out if the keypoints prefer it and the surfaces bear them out; the more they prefer it, the less the
/// surfaces must. Lower bounds trust a corner that looks like another, and higher ones refuse sparse scans.
constexpr double least_lead = 1.5, least_candidate_fit = 0.2, least_merit = 2, least_conviction = 4;
/// Keypoints prefer nothing in a plain room. A pose is still trusted if it fits this well, and this much better than
/// any other; and one that fits less than that much better is ambiguous, whatever they prefer.
constexpr double fit_beyond_chance = 0.6, merit_beyond_chance = 30, clearly_more_merit = 1.25;

}  // namespace

Candidates::Candidates(const Pyramid& target, const Pyramid& source, const Schedule& schedule,
                       const FreeAxes& free_axes)
    : target_(target),
      source_(source),
      schedule_(schedule),
      free_axes_(free_axes),
      screening_level_(schedule.levels() - 1),
      descent_([&schedule](int level) {
        SolverOptions options = at_level(schedule.solver(), level);
        if (level > 0) options.max_iterations = std::min(options.max_iterations, screening_iterations);
        return options;
      }) {
  while (screening_level_ > 0 && source.level(screening_level_)->size() < points_to_screen_by) --screening_level_;
}

bool Candidates::are_same(const Pose& a, const Pose& b, double length) const {
  return distance_between(a, b, source_.radius()) < length;
}

PairAlignment Candidates::descended_on_all(const Pose& start, int coarsest, int finest) {
  const Pyramid whole = source_.unsampled();
  const auto cost_at = [&](int level) { return make_cost(target_, whole, schedule_, level); };
  const Solution solution = descent_.descend({coarsest, finest}, cost_at, start, free_axes_);
  const Pose& T = solution.T_target_source;
  const ScanData& moving = finest > 0 ? *source_.level(finest) : source_.surface();
  const Evidence evidence = gather_evidence(finest > 0 ? *target_.level(finest) : target_.surface(), moving, T);
  const VerdictLimits limits = {VerdictLimits().least_observability, least_candidate_fit};
  const Judgement judgement =
      judge(evidence, moving.spacing(), source_.radius(), T, free_axes_, solution.converged, limits);
  return {T, judgement, {}, solution.tolerance};
}

Candidates::Candidate Candidates::descended(const Pose& start, int coarsest, int finest) {
  Candidate candidate;
  PairAlignment& found = candidate.alignment;
  // Screening takes whole levels, which are small, and so does a pose that a sample leaves in doubt.
  const bool tries_sample = coarsest == 0 && source_.is_sampled();
  if (tries_sample) found = descend_on_sample(descent_, 0, target_, source_, schedule_, start, free_axes_);
  if (!tries_sample || found.judgement.needs_all_points()) found = descended_on_all(start, coarsest, finest);
  const Pose& T = found.T_target_source;
  candidate.fit = found.judgement.verdict.fit;
  candidate.merit = precise_principal_axes(found.judgement.agreeing_normals).values[0] * candidate.fit *
                    std::pow(schedule_.spacing(finest) / schedule_.natural_spacing(), 2);
  if (finest == 0 && candidate.fit > least_candidate_fit && !target_is_map()) {
    candidate.fit = std::min(candidate.fit, judge(source_, target_, T.inverse(), FreeAxes(), true).verdict.fit);
  }
  return candidate;
}

void Candidates::add(const Proposal& proposal) {
  // A rough pose is off by a few tolerances at most, and a level reaches three of its spacings.
  const int coarsest =
      std::clamp(static_cast<int>(std::lround(std::log2(1.5 * proposal.tolerance / schedule_.spacing(0)))),
                 screening_level_, schedule_.levels() - 1);
  for (std::size_t i = 0; i < std::min(proposal.poses.size(), most_screened); ++i) {
    const PoseHypothesis& pose = proposal.poses[i];
    if (static_cast<double>(pose.inliers) < least_share_of_support * static_cast<double>(proposal.poses[0].inliers))
      break;
    const auto was_tried = [&](const Pose& T) {
      return std::any_of(starts_.begin(), starts_.end(),
                         [&](const Pose& other) { return are_same(T, other, proposal.tolerance); });
    };
    if (was_tried(pose.T_target_source)) continue;
    const Candidate candidate = descended(pose.T_target_source, coarsest, screening_level_);
    const Pose& end = candidate.alignment.T_target_source;
    const auto is_same = [&](const Candidate& other) {
      return are_same(end, other.alignment.T_target_source, schedule_.spacing(0));
    };
    starts_.insert(starts_.end(), {pose.T_target_source, end});
    if (std::none_of(screened_.begin(), screened_.end(), is_same)) screened_.push_back(candidate);
  }
  sort_descending_by(screened_, [](const Candidate& candidate) { return candidate.merit; });
  refine_the_best();
  count_support(proposal);
  // Where little overlaps, a wrong pose can cover more surface than the right one, but seldom has the keypoints too.
  sort_descending_by(refined_,
                     [](const Candidate& candidate) { return candidate.merit * std::sqrt(candidate.lead + 0.1); });
}

void Candidates::refine_the_best() {
  for (std::size_t i = 0; i < std::min(screened_.size(), most_refined); ++i) {
    Candidate& rough = screened_[i];
    if (rough.is_refined || rough.merit < least_share_of_merit * screened_[0].merit) continue;
    rough.is_refined = true;
    const Candidate fine = screening_level_ > 0 ? descended(rough.alignment.T_target_source, 0, 0) : rough;
    const auto same = std::find_if(refined_.begin(), refined_.end(), [&](const Candidate& other) {
      return are_same(fine.alignment.T_target_source, other.alignment.T_target_source, 2 * schedule_.spacing(0));
    });
    if (same == refined_.end()) {
      refined_.push_back(fine);
    } else if (fine.merit > same->merit) {
      same->alignment = fine.alignment;
      same->merit = fine.merit;
      same->fit = fine.fit;
    }
  }
}

void Candidates::count_support(const Proposal& proposal) {
  for (Candidate& candidate : refined_) {
    const Pose& T = candidate.alignment.T_target_source;
    // A pose nearby shares many of the candidate's matches, and says nothing against it.
    std::vector<PointMatch> others;
    std::copy_if(
        proposal.matches.begin(), proposal.matches.end(), std::back_inserter(others),
        [&](const PointMatch& match) { return (T * match.source - match.target).norm() > 3 * proposal.tolerance; });
    std::size_t next = 3;
    for (std::size_t i = 0; i < std::min(proposal.poses.size(), 2 * most_screened); ++i)
      next = std::max(next, count_inliers(others, proposal.poses[i].T_target_source, proposal.tolerance));
    const std::size_t support = count_inliers(proposal.matches, T, proposal.tolerance);
    candidate.support = std::max(candidate.support, support);
    candidate.lead = std::max(candidate.lead, static_cast<double>(support) / static_cast<double>(next));
  }
}

bool Candidates::stands_out(const Candidate& candidate) {
  return candidate.lead >= least_lead && candidate.fit >= least_candidate_fit && candidate.merit >= least_merit &&
         candidate.lead * candidate.fit * std::sqrt(candidate.merit) >= least_conviction;
}

bool Candidates::fits_beyond_chance(const Candidate& candidate) const {
  // A map has many more places for chance to try.
  return candidate.fit >= fit_beyond_chance && candidate.merit >= merit_beyond_chance &&
         (!target_is_map() || candidate.lead >= 1);
}

const Candidates::Candidate* Candidates::alternative() const {
  const Candidate& best = refined_[0];
  const auto other = std::find_if(refined_.begin() + 1, refined_.end(), [&](const Candidate& candidate) {
    return clearly_more_merit * candidate.merit > best.merit && clearly_more_merit * candidate.fit > best.fit &&
           candidate.fit >= VerdictLimits().least_fit;
  });
  return other != refined_.end() ? &*other : nullptr;
}

GlobalPair Candidates::winner() const {
  GlobalPair pair;
  if (refined_.empty()) {
    pair.T_target_source = Pose::Identity();
    pair.judgement = judge(Evidence{Matrix6::Zero(),
                                    Matrix6::Zero(),
                                    Matrix6::Zero(),
                                    Matrix6::Zero(),
                                    Matrix6::Zero(),
                                    Matrix6::Zero(),
                                    {},
                                    1},
                           schedule_.spacing(0), source_.radius(), pair.T_target_source, free_axes_, true);
    return pair;
  }
  const Candidate& best = refined_[0];
  pair = {best.alignment, {}, best.support};
  pair.counts = descent_.counts();
  test_free_space(target_, source_, pair.T_target_source, free_axes_, pair.judgement, Unseen::not_excused);
  Status& status = pair.judgement.verdict.status;
  // Where the surfaces leave a direction free, every pose along it is an alternative.
  if (pair.judgement.is_bad() || (status == Status::degenerate && best.fit >= fit_beyond_chance)) return pair;
  if (const Candidate* other = alternative()) {
    status = Status::ambiguous;
    pair.T_alternative = other->alignment.T_target_source;
  } else if (!stands_out(best)) {
    pair.is_plausible = pair.judgement.verdict.trusted() && best.lead >= 1 && best.fit >= least_candidate_fit &&
                        best.merit >= least_merit;
    if (!fits_beyond_chance(best)) status = Status::poor_fit;
    if (!target_is_map()) test_rotated_hypotheses(target_, source_, pair.T_target_source, free_axes_, pair.judgement);
  }
  return pair;
}

}  // namespace scanfactor
