// The two launches of a batch. Every sum has a fixed order, so no result depends on scheduling or on the other jobs.

FUNCTION void add_vec(float* sums, int place, Vec v) {
  sums[place] += v.x;
  sums[place + 1] += v.y;
  sums[place + 2] += v.z;
}

/// `a` is the source point turned into the target's axes.
FUNCTION void add_term(float* sums, Vec a, Term term) {
  const Vec x = crossed(a, row_x(term.W)), y = crossed(a, row_y(term.W)), z = crossed(a, row_z(term.W));
  const Vec turn_x = crossed(a, vec(x.x, y.x, z.x)), turn_y = crossed(a, vec(x.y, y.y, z.y));
  add_vec(sums, at_turn_turn, vec(turn_x.x, turn_y.y, crossed(a, vec(x.z, y.z, z.z)).z));
  add_vec(sums, at_turn_turn + 3, vec(turn_x.y, turn_x.z, turn_y.z));
  add_vec(sums, at_turn_shift, x);
  add_vec(sums, at_turn_shift + 3, y);
  add_vec(sums, at_turn_shift + 6, z);
  add_vec(sums, at_shift_shift, diagonal_of(term.W));
  add_vec(sums, at_shift_shift + 3, off_diagonal_of(term.W));
  add_vec(sums, at_force, term.b);
  add_vec(sums, at_moment, scaled(a.x, term.b));
  add_vec(sums, at_moment + 3, scaled(a.y, term.b));
  add_vec(sums, at_moment + 6, scaled(a.z, term.b));
  sums[at_cost] += term.cost;
  sums[at_inliers] += 1;
}

FUNCTION void add_point(GLOBAL float4* heap, GLOBAL const Job* job, unsigned i, float* sums) {
  const Vec p = vec_at(heap, job->points, i);
  const int voxel = match(heap, job, i, p);
  if (voxel == far_from_map) sums[at_skipped] += 1;
  if (voxel == far_from_map || voxel == no_voxel) return;
  const Vec a = turned(job->pose, p);
  const Vec r = minus(vec_at(heap, job->means, voxel), plus(a, translation_of(job->pose)));
  const Sym matrix = sym_at(heap, job->matrices, voxel);
  Term term;
  const bool inlier = job->is_ndt ? ndt_term(job, r, matrix, &term)
                                  : vgicp_term(job, r, matrix, sym_at(heap, job->covariances, i), &term);
  if (inlier) add_term(sums, a, term);
}

FUNCTION GLOBAL const Job* job_of_block(GLOBAL const Job* jobs, unsigned count, unsigned block) {
  while (count > 1) {
    const unsigned step = count / 2;
    if (jobs[step].first_block <= block) jobs += step;
    count -= step;
  }
  return jobs;
}

/// One group for each block of each job.
KERNEL void sum_blocks(GLOBAL float4* heap, unsigned jobs, unsigned job_count, unsigned block_sums, unsigned totals) {
  // The odd width spreads a column over the banks of shared memory.
  SHARED float by_thread[sum_count][group_size + 1];
  GLOBAL const Job* job = job_of_block((GLOBAL const Job*)(heap + jobs), job_count, GROUP_INDEX);
  const unsigned begin = (GROUP_INDEX - job->first_block) * block_points;
  const unsigned end = min(begin + block_points, job->point_count);

  float sums[sum_count];
  for (int place = 0; place < sum_count; ++place) sums[place] = 0;
  for (unsigned i = begin + THREAD_INDEX; i < end; i += group_size) add_point(heap, job, i, sums);
  for (int place = 0; place < sum_count; ++place) by_thread[place][THREAD_INDEX] = sums[place];
  WAIT_FOR_GROUP();

  if (THREAD_INDEX < sum_count) {
    float sum = 0;
    for (int thread = 0; thread < group_size; ++thread) sum += by_thread[THREAD_INDEX][thread];
    ((GLOBAL float*)(heap + block_sums))[(size_t)GROUP_INDEX * sum_count + THREAD_INDEX] = sum;
  }
}

/// One group for each job. Not every device has doubles, so a total is a float and what its additions rounded away.
KERNEL void sum_jobs(GLOBAL float4* heap, unsigned jobs, unsigned job_count, unsigned block_sums, unsigned totals) {
  if (THREAD_INDEX >= sum_count) return;
  GLOBAL const Job* job = (GLOBAL const Job*)(heap + jobs) + GROUP_INDEX;
  GLOBAL const float* blocks = (GLOBAL const float*)(heap + block_sums) + (size_t)job->first_block * sum_count;
  float sum = 0, lost = 0;
  for (unsigned block = 0; block * block_points < job->point_count; ++block) {
    const float value = blocks[block * sum_count + THREAD_INDEX];
    const float next = sum + value, taken = next - sum;
    lost += (sum - (next - taken)) + (value - taken);
    sum = next;
  }
  GLOBAL float* total = (GLOBAL float*)(heap + totals) + 2 * ((size_t)GROUP_INDEX * sum_count + THREAD_INDEX);
  total[0] = sum;
  total[1] = lost;
}
