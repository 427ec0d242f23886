// One matched point's cost under VGICP and NDT.

/// A point's cost to second order in its position: the gradient is -b and the Hessian W.
typedef struct {
  Sym W;
  Vec b;
  float cost;
} Term;

typedef struct {
  float rho;
  float weight;  ///< The derivative of rho.
} Loss;

FUNCTION Loss loss_of(GLOBAL const Job* job, float s) {
  const float c = job->loss_scale;
  Loss loss = {s, 1};
  if (job->loss == loss_geman_mcclure) {
    const float share = c / (c + s);
    loss.rho = s * share;
    loss.weight = share * share;
  } else if (job->loss == loss_huber) {
    loss.weight = sqrt(c / fmax(s, c));
    loss.rho = s * loss.weight * (2 - loss.weight);
  } else if (job->loss == loss_cauchy) {
    loss.rho = c * log1p(s / c);
    loss.weight = c / (c + s);
  } else if (job->loss == loss_welsch) {
    const float decay = expm1(-fmin(s / c, 30.0f));
    loss.rho = -c * decay;
    loss.weight = 1 + decay;
  }
  return loss;
}

/// Returns false for an outlier, as does ndt_term().
FUNCTION bool vgicp_term(GLOBAL const Job* job, Vec r, Sym target, Sym source, Term* term) {
  const Sym M = inverse(sym_plus(target, sym_turned(job->matched_at, source)));
  const Vec Mr = times(M, r);
  const float squared = inner(r, Mr);
  if (!(squared < job->loss_bound)) return false;
  const Loss loss = loss_of(job, squared);
  term->W = sym_scaled(loss.weight, M);
  term->b = scaled(loss.weight, Mr);
  term->cost = 0.5f * loss.rho;
  return true;
}

FUNCTION bool ndt_term(GLOBAL const Job* job, Vec r, Sym C, Term* term) {
  const Vec Cr = times(C, r);
  const float squared = inner(r, Cr);
  if (!(squared < job->loss_bound)) return false;
  const Loss m = loss_of(job, squared);
  const float exponent = 0.5f * job->d2 * m.rho;
  if (!(exponent < job->last_exponent)) return false;
  const float e = exp(-exponent);
  const float w = -job->d1 * job->d2 * e * m.weight;
  term->W = sym_scaled(w, C);
  term->b = scaled(w, Cr);
  term->cost = -job->d1 * (1 - e);
  if (exponent <= job->newton_exponent) term->W = sym_plus(term->W, outer(scaled(-job->d2 * m.weight, term->b), Cr));
  return true;
}
