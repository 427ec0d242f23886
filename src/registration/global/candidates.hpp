// From rough poses to the one to believe. Each is refined on a coarse level, the few that fit best there go on to the
// finest, and the winner is trusted only if it fits far better than chance and than any other.
#pragma once

#include "registration/global/keypoints.hpp"
#include "registration/local/coarse_to_fine.hpp"
#include "registration/pair.hpp"

namespace scanfactor {

/// Poses and the verdict are for the pyramids' origins.
struct GlobalPair : PairAlignment {
  std::optional<Pose> T_alternative;
  std::size_t support = 0;
  /// The keypoints and the surfaces both prefer it to any other, though perhaps too little to trust it.
  bool is_plausible = false;
};

class Candidates {
 public:
  /// It refers to all of these.
  Candidates(const Pyramid& target, const Pyramid& source, const Schedule& schedule, const FreeAxes& free_axes);

  /// Tries the proposal's best poses, but for those that were tried before.
  void add(const Proposal& proposal);
  /// Whether one stands out so far that more proposals would change nothing.
  bool is_decided() const { return !refined_.empty() && stands_out(refined_[0]) && alternative() == nullptr; }
  GlobalPair winner() const;

 private:
  struct Candidate {
    PairAlignment alignment;
    /// The surface that agrees in the direction in which least does, in squared natural spacings, times the fit.
    double merit = 0;
    /// The lesser of the fits of each scan on the other.
    double fit = 0;
    bool is_refined = false;
    std::size_t support = 0;
    /// The support over that of the best pose that is elsewhere, in the proposal that favours it most.
    double lead = 0;
  };

  PairAlignment descended_on_all(const Pose& start, int coarsest, int finest);
  Candidate descended(const Pose& start, int coarsest, int finest);
  void refine_the_best();
  void count_support(const Proposal& proposal);
  bool are_same(const Pose& a, const Pose& b, double length) const;
  static bool stands_out(const Candidate& candidate);
  bool fits_beyond_chance(const Candidate& candidate) const;
  bool target_is_map() const { return is_map_beside(target_, source_); }
  const Candidate* alternative() const;

  const Pyramid &target_, &source_;
  const Schedule& schedule_;
  const FreeAxes& free_axes_;
  int screening_level_ = 0;
  std::vector<Pose> starts_;
  std::vector<Candidate> screened_, refined_;  ///< The best first.
  CoarseToFine descent_;
};

}  // namespace scanfactor
