#include "registration/local/evaluator.hpp"

#include "common/require.hpp"
#include "common/se3.hpp"

namespace scanfactor {

void check(const MatchControl& control) {
  require_not_negative("rotation_tolerance", control.rotation_tolerance.value_or(0));
  require_not_negative("translation_tolerance", control.translation_tolerance.value_or(0));
}

Evaluator::Evaluator(const Cost& cost, const MatchControl& control) : cost_(&cost), control_(control) {
  check(control);
}

const Linearization& Evaluator::evaluate(const Pose& T, Purpose purpose) {
  if (const std::optional<Request> request = plan(T, purpose)) linearize_all({*request});
  return last_;
}

bool Evaluator::has_answer(const Pose& T, Purpose purpose) const {
  return !must_search(T, purpose) && evaluated_at_.affine() == T.affine();
}

std::optional<Request> Evaluator::plan(const Pose& T, Purpose purpose) {
  if (has_answer(T, purpose)) return std::nullopt;
  if (must_search(T, purpose)) {
    matches_.indices.clear();
    matched_at_ = T;
    ++match_updates_;
  }
  evaluated_at_ = T;
  const bool keeps =
      control_.hold_through_trials || control_.rotation_tolerance > 0 || control_.translation_tolerance > 0;
  return Request{cost_, T, keeps ? &matches_ : nullptr, &last_};
}

void Evaluator::forget() { matched_at_.reset(); }

bool Evaluator::must_search(const Pose& T, Purpose purpose) const {
  if (!matched_at_) return true;
  if (purpose == Purpose::trial && control_.hold_through_trials) return false;
  if (matched_at_->affine() == T.affine()) return false;
  const PoseGap gap = gap_between(*matched_at_, T);
  return !(gap.rotation <= control_.rotation_tolerance.value_or(0) &&
           gap.translation <= control_.translation_tolerance.value_or(0));
}

}  // namespace scanfactor
