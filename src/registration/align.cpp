#include "scanfactor/align.hpp"

#include <array>

#include "registration/pair.hpp"
#include "support/parallel.hpp"
#include "support/se3.hpp"

namespace scanfactor {
namespace {

Alignment align_clouds(const Cloud& target_cloud, const Cloud& source_cloud, const Pose& initial,
                       const AlignOptions& options) {
  const std::vector<const Cloud*> clouds = {&target_cloud, &source_cloud};
  const Schedule schedule(clouds, options);
  std::array<Pyramid, 2> pyramids;
  parallel_for(
      2, [&](std::size_t i) { pyramids[i] = Pyramid(*clouds[i], schedule, i == 0 ? "the target" : "the source"); });
  const auto& [target, source] = pyramids;

  const Pose T_target_origin = target.T_cloud_origin();
  const Pose T_origin_source = source.T_cloud_origin().inverse();
  const PairAlignment pair =
      align_pair(target, source, T_target_origin.inverse() * initial * source.T_cloud_origin(), schedule,
                 options.solver, Freedom(options.locked, T_origin_source.translation()));
  return {in_cloud_frame(pair.judgement.verdict, source.T_cloud_origin()),
          T_target_origin * pair.T_target_source * T_origin_source, pair.counts, schedule.scale()};
}

}  // namespace

Alignment align(const Cloud& target, const Cloud& source, const Pose& initial, const AlignOptions& options) {
  check(options);
  Alignment result;
  with_threads(options.threads,
               [&] { result = align_clouds(target, source, made_rigid(initial, "initial"), options); });
  return result;
}

}  // namespace scanfactor
