// Finds a point's voxel in a VoxelTable.

enum { no_voxel = 0, far_from_map = -1 };

FUNCTION float cell_index(GLOBAL const Job* job, float coordinate) {
  return fmin(fmax(rint(coordinate * job->cells_per_length), -job->last_cell), job->last_cell);
}

FUNCTION Vec cell_of(GLOBAL const Job* job, Vec q) {
  return vec(cell_index(job, q.x), cell_index(job, q.y), cell_index(job, q.z));
}

FUNCTION int probe(GLOBAL const float4* heap, GLOBAL const Job* job, Vec cell) {
  GLOBAL const int* slots = (GLOBAL const int*)(heap + job->slots);
  const unsigned hash = (unsigned)(int)cell.x * job->hash[0] + (unsigned)(int)cell.y * job->hash[1] +
                        (unsigned)(int)cell.z * job->hash[2];
  for (unsigned slot = hash >> (32 - job->slot_bits);; slot = (slot + 1) & ((1u << job->slot_bits) - 1)) {
    const int voxel = slots[slot];
    if (voxel == no_voxel) return voxel;
    const Vec held = vec_at(heap, job->cells, voxel);
    if (held.x == cell.x && held.y == cell.y && held.z == cell.z) return voxel;
  }
}

FUNCTION int likeliest_voxel(GLOBAL const float4* heap, GLOBAL const Job* job, Vec q) {
  const Vec cell = cell_of(job, q);
  if (job->offset_count == 1) return probe(heap, job, cell);
  int best = no_voxel;
  float smallest = 1e30f;
  for (unsigned i = 0; i < job->offset_count; ++i) {
    const int voxel = probe(heap, job, plus(cell, vec_at(heap, job->offsets, i)));
    if (voxel == no_voxel) continue;
    const Vec r = minus(vec_at(heap, job->means, voxel), q);
    const float m = inner(r, times(sym_at(heap, job->matrices, voxel), r));
    if (m < smallest) {
      best = voxel;
      smallest = m;
    }
  }
  return best;
}

/// Whether no point within the skip distance of q, along each axis, has a match.
FUNCTION bool is_far(GLOBAL const float4* heap, GLOBAL const Job* job, Vec q) {
  // A little more, for rounding: q is computed again when the note is used.
  const float reach = job->skip_distance + 1e-5f * largest_size(q);
  const Vec low = cell_of(job, minus(q, vec(reach, reach, reach)));
  const Vec high = cell_of(job, plus(q, vec(reach, reach, reach)));
  if (largest_size(minus(high, low)) > 2) return false;
  for (float x = low.x; x <= high.x; ++x) {
    for (float y = low.y; y <= high.y; ++y) {
      for (float z = low.z; z <= high.z; ++z) {
        for (unsigned i = 0; i < job->offset_count; ++i) {
          if (probe(heap, job, plus(vec(x, y, z), vec_at(heap, job->offsets, i))) != no_voxel) return false;
        }
      }
    }
  }
  return true;
}

/// The voxel of source point i, which is p; far_from_map if its note spared the search. Notes never change a match.
FUNCTION int match(GLOBAL float4* heap, GLOBAL const Job* job, unsigned i, Vec p) {
  GLOBAL int* note = (GLOBAL int*)(heap + job->notes) + i;
  if (job->notes_use == notes_reuse) return *note;
  const Vec q = moved(job->matched_at, p);
  if (job->notes_use == notes_skip && *note == far_from_map &&
      largest_size(minus(q, moved(job->surveyed_at, p))) < job->skip_distance) {
    return far_from_map;
  }
  const int voxel = likeliest_voxel(heap, job, q);
  if (job->notes_use != notes_unused) {
    const bool surveys = job->notes_use == notes_survey && job->skip_distance > 0;
    *note = surveys && voxel == no_voxel && is_far(heap, job, q) ? (int)far_from_map : voxel;
  }
  return voxel;
}
