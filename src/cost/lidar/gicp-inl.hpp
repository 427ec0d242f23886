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

class Gicp : public NearestPointMethod {
 public:
  explicit Gicp(const Pairing& pairing)
      : NearestPointMethod(pairing, GicpWeight::square_of_unit(pairing)), weight_(pairing) {}

  HWY_INLINE Term term(const Points& points, const std::int32_t* matches) const {
    return least_squares(residual(points, matches), weight_(points, matches), loss_, matched(points, matches));
  }

 private:
  GicpWeight weight_;
};

}  // namespace scanfactor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
