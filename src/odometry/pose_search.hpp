// The poses at which a scan fits the map, each scored by its posterior. The search begins at the likeliest prediction.
// It goes on through a lattice of guesses, in the order of their prior, for as long as a right pose at the next guess
// could score clearly better than the best so far. So a narrow prediction and a good fit cost one descent.
#pragma once

#include <queue>
#include <set>

#include "odometry/belief.hpp"
#include "odometry/map_matcher.hpp"

namespace scanfactor {

struct Candidate {
  MapMatch match;
  Explanation explanation;

  double log_prior() const { return explanation.log_posterior - match.log_likelihood.by_area; }
};

class PoseSearch {
 public:
  /// It refers to all of these, and deskews the matcher's scan to suit each pose. A right pose is expected to have the
  /// log-likelihood `expected`.
  PoseSearch(const MapMatcher& matcher, DeskewedScan& scan, const Belief& belief, double expected);

  /// Distinct poses, at least one. The chosen one is first, and the others follow by their score.
  std::vector<Candidate> run();

 private:
  /// A place on the lattice round a prediction.
  struct Cell {
    double log_prior;  ///< Of its likeliest pose.
    std::size_t prediction;
    std::array<int, 6> index;

    bool operator<(const Cell& other) const { return log_prior < other.log_prior; }
  };
  struct Visit {
    Pose T_world_sensor;
    bool is_inertial;  ///< How the scan was deskewed.
  };

  void descend_from_prediction();
  void try_guesses();
  double log_prior(std::size_t prediction, double surprise) const;
  double least_prior_worth_trying() const;
  void open(std::size_t prediction, const std::array<int, 6>& index);
  std::vector<Guess> next_guesses(std::size_t most);
  bool was_visited(const Guess& guess, double voxels) const;
  void settle_from(const Guess& start, bool is_guess);
  Explanation explain(const MapMatch& match, bool by_imu, bool is_guess) const;
  void add(Candidate candidate);
  bool is_inertial(std::size_t prediction) const { return predictions_[prediction].estimator.is_inertial(); }

  const MapMatcher& matcher_;
  DeskewedScan& scan_;
  const Belief& belief_;
  const std::vector<Prediction>& predictions_;
  const Tuning& tuning_;
  double expected_;
  Vector6 cell_size_;
  int guess_level_;  ///< At which the descents from guesses begin.
  std::priority_queue<Cell> frontier_;
  std::set<std::pair<std::size_t, std::array<int, 6>>> opened_;
  std::vector<Candidate> candidates_;
  std::vector<Visit> visited_;  ///< Where the finest descents have begun and ended.
};

}  // namespace scanfactor
