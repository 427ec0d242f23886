#include "registration/global/cliques.hpp"

#include <algorithm>
#include <numeric>

#include "common/parallel.hpp"
#include "common/sorting.hpp"

#define HWY_TARGET_INCLUDE "registration/global/cliques.cpp"
#include <hwy/foreach_target.h>

#include "common/simd/memory-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace scanfactor::HWY_NAMESPACE {
namespace {

/// More find a small true clique among large false ones, and each costs time.
constexpr std::size_t most_seeds = 48;
/// More rank the seeds better, and would take most of the time where much of a scene agrees.
constexpr std::size_t neighbors_sampled = 32;
/// A pose needs three matches, and a few more to average their errors. The rest join when it is fitted.
constexpr std::size_t smallest_clique = 3, largest_clique = 12;
/// In tolerances. Closer matches agree with each other under any motion, and so would form cliques on their own.
constexpr float least_distance = 3;

using Bits = std::vector<std::uint64_t>;

template <class Visit>
HWY_INLINE void for_each_bit(const Bits& bits, const Visit& visit) {
  for (std::size_t word = 0; word < bits.size(); ++word) {
    for (std::uint64_t left = bits[word]; left != 0; left &= left - 1)
      visit(static_cast<std::uint32_t>(64 * word + hwy::Num0BitsBelowLS1Bit_Nonzero64(left)));
  }
}

HWY_INLINE std::size_t count_common(const Bits& a, const Bits& b) {
  std::size_t common = 0;
#pragma GCC unroll 4
  for (std::size_t word = 0; word < a.size(); ++word) common += hwy::PopCount(a[word] & b[word]);
  return common;
}

HWY_FLATTEN Bits consistent_with(std::size_t i, const Columns& target, const Columns& source, std::size_t count,
                                 bool upright) {
  const Vec3 a = all(Row{target.x[i], target.y[i], target.z[i]}), b = all(Row{source.x[i], source.y[i], source.z[i]});
  const Floats height = all(upright ? 1 : 1e30F), least = all(least_distance * least_distance);
  Bits bits((count + 63) / 64);
  for (std::size_t j = 0; j < count; j += lanes) {
    const Vec3 in_target = load(target, j) - a, in_source = load(source, j) - b;
    const Floats A = squared_norm(in_target), B = squared_norm(in_source);
    // |sqrt(A) - sqrt(B)| < 1, with no root.
    const Mask keeps_distance = (A - B) * (A - B) < all(2) * (A + B) - all(1);
    const Mask counts = hn::And(hn::FirstN(floats, count - j), A > least);
    std::uint8_t bytes[8] = {};
    hn::StoreMaskBits(floats, hn::And(hn::And(keeps_distance, counts), hn::Abs(in_target.z - in_source.z) < height),
                      bytes);
    bits[j / 64] |= (std::uint64_t{bytes[0]} | std::uint64_t{bytes[1]} << 8) << j % 64;
  }
  return bits;
}

/// The sum of the squared numbers of neighbours that the match shares with each of its own, from a sample of those.
HWY_FLATTEN std::size_t promise_of(std::size_t i, const std::vector<Bits>& graph) {
  const std::size_t stride = 1 + count_common(graph[i], graph[i]) / neighbors_sampled;
  std::size_t sum = 0, skipped = 0;
  for_each_bit(graph[i], [&](std::uint32_t j) HWY_ATTR {
    if (++skipped < stride) return;
    const std::size_t common = count_common(graph[i], graph[j]);
    sum += stride * (1 + common * common);
    skipped = 0;
  });
  return sum;
}

HWY_FLATTEN std::vector<std::uint32_t> grown_from(std::uint32_t seed, const std::vector<Bits>& graph) {
  std::vector<std::uint32_t> clique = {seed};
  Bits candidates = graph[seed];
  while (clique.size() < largest_clique) {
    std::size_t most = 0;
    std::uint32_t next = 0;
    for_each_bit(candidates, [&](std::uint32_t j) HWY_ATTR {
      const std::size_t kept = 1 + count_common(candidates, graph[j]);
      if (kept > most) most = kept, next = j;
    });
    if (most == 0) break;
    clique.push_back(next);
    for (std::size_t word = 0; word < candidates.size(); ++word) candidates[word] &= graph[next][word];
  }
  return clique;
}

std::vector<std::vector<std::uint32_t>> find_cliques(const Columns& target, const Columns& source, std::size_t count,
                                                     bool upright) {
  std::vector<Bits> graph(count);
  parallel_for(count, [&](std::size_t i) HWY_ATTR { graph[i] = consistent_with(i, target, source, count, upright); });
  std::vector<std::size_t> promise(count);
  parallel_for(count, [&](std::size_t i) HWY_ATTR { promise[i] = promise_of(i, graph); });
  std::vector<std::uint32_t> seeds(count);
  std::iota(seeds.begin(), seeds.end(), 0);
  sort_descending_by(seeds, [&](std::uint32_t seed) { return promise[seed]; });

  std::vector<std::vector<std::uint32_t>> cliques;
  for (const std::uint32_t seed : seeds) {
    // A seed that agrees with nearly all of an earlier clique would find the same pose.
    const auto is_joined = [&](std::uint32_t j) { return j == seed || (graph[seed][j / 64] >> j % 64 & 1) != 0; };
    const auto takes_in = [&](const std::vector<std::uint32_t>& clique) {
      return 4 * static_cast<std::size_t>(std::count_if(clique.begin(), clique.end(), is_joined)) >= 3 * clique.size();
    };
    if (promise[seed] == 0 || cliques.size() == most_seeds) break;
    if (std::any_of(cliques.begin(), cliques.end(), takes_in)) continue;
    std::vector<std::uint32_t> clique = grown_from(seed, graph);
    if (clique.size() >= smallest_clique) cliques.push_back(std::move(clique));
  }
  return cliques;
}

}  // namespace
}  // namespace scanfactor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scanfactor {

HWY_EXPORT(find_cliques);

std::vector<std::vector<std::uint32_t>> consistent_cliques(const Columns& target, const Columns& source,
                                                           std::size_t count, bool upright) {
  return HWY_DYNAMIC_DISPATCH(find_cliques)(target, source, count, upright);
}

}  // namespace scanfactor
#endif
