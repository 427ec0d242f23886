#include "scanfactor/align.hpp"

#include "registration/pair.hpp"
#include "registration/rivals.hpp"
#include "support/parallel.hpp"
#include "support/se3.hpp"
#include "sweep/sweep_alignment.hpp"
#include "sweep/sweep_cost.hpp"

namespace scanfactor {
namespace {

/// A pair of clouds, and the way from their frames to their pyramids' origins and back.
class PairSetting {
 public:
  PairSetting(const Cloud& target, const Cloud& source, const AlignOptions& options)
      : source_cloud_(source), options_(options), schedule_({&target, &source}, options) {
    if (schedule_.family() == Family::sweep) require_times(source, "the source");
    parallel_for(2, [&](std::size_t i) {
      (i == 0 ? target_ : source_) =
          i == 0 ? Pyramid(target, schedule_, "the target") : Pyramid(source, schedule_, "the source");
    });
  }

  Alignment align_from(const Pose& initial) const {
    const bool sweeps = schedule_.family() == Family::sweep;
    const PairAlignment rigid =
        align_pair(target_, source_, between_origins(initial, source_), sweeps ? schedule_.with_twin() : schedule_,
                   schedule_.solver(), freedom_of(source_));
    Alignment result = {in_cloud_frame(rigid.judgement.verdict, source_.T_cloud_origin()),
                        between_clouds(rigid.T_target_source), rigid.counts, schedule_.scale()};
    if (!sweeps) return result;
    result.T_target_end = result.T_target_source;
    const bool shows_motion = !TimeSpan(source_cloud_).is_instant() && result.status != Status::degenerate &&
                              result.status != Status::no_overlap;
    return shows_motion ? with_motion(rigid.T_target_source, rigid.counts) : result;
  }

 private:
  Alignment with_motion(const Pose& rigid, Counts counts) const {
    const SweepPoses poses =
        align_sweep(target_, source_, rigid, schedule_, schedule_.solver(), freedom_of(source_), counts);
    const Pyramid straight(straightened(source_cloud_, source_, poses), schedule_.with_twin(), "the source");
    const Pose T = between_origins(between_clouds(poses.begin), straight);
    Judgement judgement = judge(target_, straight, T, freedom_of(straight), poses.settled);
    doubt_if_outdone(target_, straight, T, freedom_of(straight), judgement);
    judgement.verdict.covariance *= 4;  // The end of a fitted line has four times the variance of its middle.
    return {in_cloud_frame(judgement.verdict, straight.T_cloud_origin()), between_clouds(poses.begin), counts,
            schedule_.scale(), between_clouds(poses.end)};
  }

  Freedom freedom_of(const Pyramid& source) const {
    return Freedom(options_.lock, -source.T_cloud_origin().translation());
  }
  Pose between_origins(const Pose& T, const Pyramid& source) const {
    return target_.T_cloud_origin().inverse() * T * source.T_cloud_origin();
  }
  Pose between_clouds(const Pose& T) const { return target_.T_cloud_origin() * T * source_.T_cloud_origin().inverse(); }

  const Cloud& source_cloud_;
  const AlignOptions& options_;
  Schedule schedule_;
  Pyramid target_, source_;
};

}  // namespace

Alignment align(const Cloud& target, const Cloud& source, const Pose& initial, const AlignOptions& options) {
  check(options);
  const Pose start = made_rigid(initial, "initial");
  Alignment result;
  with_threads(options.threads, [&] { result = PairSetting(target, source, options).align_from(start); });
  return result;
}

}  // namespace scanfactor
