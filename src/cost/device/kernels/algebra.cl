// Vectors and symmetric matrices, in the C that OpenCL and CUDA share.

typedef struct {
  float x, y, z;
} Vec;

typedef struct {
  float xx, yy, zz, xy, xz, yz;
} Sym;

FUNCTION Vec vec(float x, float y, float z) {
  const Vec v = {x, y, z};
  return v;
}

FUNCTION Vec plus(Vec a, Vec b) { return vec(a.x + b.x, a.y + b.y, a.z + b.z); }
FUNCTION Vec minus(Vec a, Vec b) { return vec(a.x - b.x, a.y - b.y, a.z - b.z); }
FUNCTION Vec scaled(float k, Vec v) { return vec(k * v.x, k * v.y, k * v.z); }
FUNCTION float inner(Vec a, Vec b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
FUNCTION Vec crossed(Vec a, Vec b) { return vec(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x); }
FUNCTION float largest_size(Vec v) { return fmax(fabs(v.x), fmax(fabs(v.y), fabs(v.z))); }

FUNCTION Sym sym(Vec diagonal, Vec off_diagonal) {
  const Sym m = {diagonal.x, diagonal.y, diagonal.z, off_diagonal.x, off_diagonal.y, off_diagonal.z};
  return m;
}

FUNCTION Vec diagonal_of(Sym m) { return vec(m.xx, m.yy, m.zz); }
FUNCTION Vec off_diagonal_of(Sym m) { return vec(m.xy, m.xz, m.yz); }
FUNCTION Vec row_x(Sym m) { return vec(m.xx, m.xy, m.xz); }
FUNCTION Vec row_y(Sym m) { return vec(m.xy, m.yy, m.yz); }
FUNCTION Vec row_z(Sym m) { return vec(m.xz, m.yz, m.zz); }
FUNCTION Vec times(Sym m, Vec v) { return vec(inner(row_x(m), v), inner(row_y(m), v), inner(row_z(m), v)); }
FUNCTION Sym sym_scaled(float k, Sym m) { return sym(scaled(k, diagonal_of(m)), scaled(k, off_diagonal_of(m))); }

FUNCTION Sym sym_plus(Sym a, Sym b) {
  return sym(plus(diagonal_of(a), diagonal_of(b)), plus(off_diagonal_of(a), off_diagonal_of(b)));
}

/// a b', for parallel vectors.
FUNCTION Sym outer(Vec a, Vec b) {
  return sym(vec(a.x * b.x, a.y * b.y, a.z * b.z), vec(a.x * b.y, a.x * b.z, a.y * b.z));
}

/// Zero for a singular matrix.
FUNCTION Sym inverse(Sym m) {
  const Sym cofactors = sym(vec(m.yy * m.zz - m.yz * m.yz, m.xx * m.zz - m.xz * m.xz, m.xx * m.yy - m.xy * m.xy),
                            vec(m.xz * m.yz - m.xy * m.zz, m.xy * m.yz - m.xz * m.yy, m.xy * m.xz - m.xx * m.yz));
  const float determinant = inner(row_x(m), row_x(cofactors));
  return sym_scaled(determinant > 1e-36f ? 1 / determinant : 0, cofactors);
}

FUNCTION Vec rotation_row(GLOBAL const float* T, int row) { return vec(T[4 * row], T[4 * row + 1], T[4 * row + 2]); }
FUNCTION Vec translation_of(GLOBAL const float* T) { return vec(T[3], T[7], T[11]); }

FUNCTION Vec turned(GLOBAL const float* T, Vec p) {
  return vec(inner(rotation_row(T, 0), p), inner(rotation_row(T, 1), p), inner(rotation_row(T, 2), p));
}

FUNCTION Vec moved(GLOBAL const float* T, Vec p) { return plus(turned(T, p), translation_of(T)); }

/// R C R'
FUNCTION Sym sym_turned(GLOBAL const float* T, Sym C) {
  const Vec x = rotation_row(T, 0), y = rotation_row(T, 1), z = rotation_row(T, 2);
  const Vec Cx = times(C, x), Cy = times(C, y), Cz = times(C, z);
  return sym(vec(inner(Cx, x), inner(Cy, y), inner(Cz, z)), vec(inner(Cx, y), inner(Cx, z), inner(Cy, z)));
}

FUNCTION Vec vec_at(GLOBAL const float4* heap, unsigned array, unsigned i) {
  const float4 row = heap[array + i];
  return vec(row.x, row.y, row.z);
}

FUNCTION Sym sym_at(GLOBAL const float4* heap, unsigned array, unsigned i) {
  return sym(vec_at(heap, array, 2 * i), vec_at(heap, array, 2 * i + 1));
}
