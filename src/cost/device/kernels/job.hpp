// What the host tells the kernels. This file is compiled as C++, as CUDA and as OpenCL C.
#pragma once

#ifdef __cplusplus
namespace scanfactor::kernels {
#endif

/// One group of threads sums one block of points.
enum { group_size = 64, block_points = 512 };

/// The places of Sums, then the number of points that were skipped.
enum {
  at_turn_turn = 0,
  at_turn_shift = 6,
  at_shift_shift = 15,
  at_force = 21,
  at_moment = 24,
  at_cost = 33,
  at_inliers = 34,
  at_skipped = 35,
  sum_count = 36,
};

enum { loss_none, loss_truncated, loss_huber, loss_cauchy, loss_geman_mcclure, loss_welsch };

/// What a pass does with a cost's notes, which hold each source point's last match or say that it is far from the map.
enum {
  notes_unused,
  notes_survey,  ///< Searches for every point, and notes which are far.
  notes_skip,    ///< Searches for those that are not far.
  notes_reuse,   ///< Searches for none.
};

/// One pass over one source. Arrays are given by their first row in the device's heap, in rows of 16 bytes.
struct Job {
  float pose[12];         ///< Row by row.
  float matched_at[12];   ///< The pose at which matches and weights are taken.
  float surveyed_at[12];  ///< The pose at which the far points were noted.
  unsigned first_block;   ///< Among the blocks of the whole batch.

  unsigned point_count, points, covariances;
  unsigned notes, notes_use;
  float skip_distance;

  unsigned slots, cells, means, matrices;
  unsigned slot_bits, hash[3];
  float cells_per_length, last_cell;
  unsigned offset_count, offsets;  ///< The cells to search, relative to a point's own.

  unsigned loss;
  float loss_scale, loss_bound;

  unsigned is_ndt;
  float d1, d2, last_exponent;
  float newton_exponent;  ///< H2 is used up to this exponent; negative for never.
};

#ifdef __cplusplus
}  // namespace scanfactor::kernels
#endif
