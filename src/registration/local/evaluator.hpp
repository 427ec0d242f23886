// When correspondences are searched for again. The solver and the factor share this, so MatchControl means one thing.
#pragma once

#include <optional>

#include "cost/batch.hpp"
#include "scanfactor/solver.hpp"

namespace scanfactor {

enum class Purpose { trial, linearization };

/// A cost with a memory. It keeps matches as a MatchControl says, and does not evaluate the same thing twice in a row.
class Evaluator {
 public:
  Evaluator(const Cost& cost, const MatchControl& control);

  const Linearization& evaluate(const Pose& T, Purpose purpose);

  bool has_answer(const Pose& T, Purpose purpose) const;

  /// evaluate() in two halves. Once the request, if there is one, has been run, last() is the answer.
  std::optional<Request> plan(const Pose& T, Purpose purpose);
  /// For when a request threw.
  void forget();

  const Linearization& last() const { return last_; }
  int match_updates() const { return match_updates_; }
  std::size_t kept_bytes() const { return matches_.indices.capacity() * sizeof(std::int32_t); }

 private:
  bool must_search(const Pose& T, Purpose purpose) const;

  const Cost* cost_;
  MatchControl control_;
  Matches matches_;
  std::optional<Pose> matched_at_;
  Pose evaluated_at_ = Pose::Identity();
  Linearization last_;
  int match_updates_ = 0;
};

void check(const MatchControl& control);

inline Counts operator+(const Counts& a, const Counts& b) {
  return {a.linearizations + b.linearizations, a.trials + b.trials, a.match_updates + b.match_updates};
}

}  // namespace scanfactor
