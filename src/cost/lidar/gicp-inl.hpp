// Generalized ICP (Segal, Haehnel and Thrun 2009): r' M r.
#if defined(SCANFACTOR_COST_GICP_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SCANFACTOR_COST_GICP_INL
#undef SCANFACTOR_COST_GICP_INL
#else
#define SCANFACTOR_COST_GICP_INL
#endif

#include "cost/lidar/gicp_weight-inl.hpp"
#include "cost/lidar/nearest_point-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace scanfactor::HWY_NAMESPACE {

class Gicp : public NearestPointMethod, public PreparesMatches {
 public:
  explicit Gicp(const Pairing& pairing)
      : NearestPointMethod(pairing, GicpWeight::square_of_unit(pairing)),
        normals_(pairing.target.has_own_covariances() ? nullptr : &pairing.target.lazy_normals()),
        weight_(normals_ != nullptr ? Covariances(*normals_) : Covariances(pairing.target), pairing.source) {}

  HWY_INLINE void prepare(const std::int32_t* matches, std::size_t count) const {
    if (normals_ != nullptr) normals_->fit(matches, count);
  }

  HWY_INLINE Term term(const Points& points, const std::int32_t* matches) const {
    return least_squares(residual(points, matches), weight_(points, matches), loss_, matched(points, matches));
  }

 private:
  const LazyNormals* normals_;
  GicpWeight weight_;
};

}  // namespace scanfactor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
