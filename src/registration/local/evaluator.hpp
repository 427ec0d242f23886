// When correspondences are searched for again. The solver and the factor share this, so MatchControl means one thing.
#pragma once

#include <optional>
#include <type_traits>

#include "cost/batch.hpp"
#include "scanfactor/solver.hpp"

namespace scanfactor {

/// A query takes the last answer if that is for its pose, and is a linearization otherwise.
enum class Purpose { trial, linearization, query };

/// A cost with a memory. It keeps matches as a MatchControl says, and does not evaluate the same thing twice in a row.
/// `AnyRequest` is Request or SweepRequest.
template <class AnyRequest>
class Evaluator {
 public:
  using CostType = std::remove_pointer_t<decltype(AnyRequest::cost)>;
  using Poses = decltype(AnyRequest::T_target_source);
  using Answer = std::remove_pointer_t<decltype(AnyRequest::result)>;

  Evaluator(CostType& cost, const MatchControl& control);

  const Answer& evaluate(const Poses& T, Purpose purpose);

  bool has_answer(const Poses& T, Purpose purpose) const;

  /// evaluate() in two halves. Once the request, if there is one, has been run, last() is the answer.
  std::optional<AnyRequest> plan(const Poses& T, Purpose purpose);
  /// For when a request threw.
  void forget() { matched_at_.reset(); }

  const Answer& last() const { return last_; }
  /// Where the last answer's matches were found.
  const std::optional<Poses>& matched_at() const { return matched_at_; }
  int match_updates() const { return match_updates_; }
  std::size_t kept_bytes() const { return matches_.indices.capacity() * sizeof(std::int32_t); }

 private:
  bool must_search(const Poses& T, Purpose purpose) const;

  CostType* cost_;
  MatchControl control_;
  Matches matches_;
  std::optional<Poses> matched_at_, evaluated_at_;
  Answer last_;
  int match_updates_ = 0;
};

extern template class Evaluator<Request>;
extern template class Evaluator<SweepRequest>;

void check(const MatchControl& control);

inline Counts operator+(const Counts& a, const Counts& b) {
  return {a.linearizations + b.linearizations, a.trials + b.trials, a.match_updates + b.match_updates};
}

}  // namespace scanfactor
