// Colour consistency (Park, Zhou and Koltun 2017), alone and with point to plane or GICP.
#include "common/require.hpp"
#include "cost/kernel.hpp"

#define HWY_TARGET_INCLUDE "cost/lidar/color.cpp"
#include <hwy/foreach_target.h>

#include "cost/lidar/color_term-inl.hpp"
#include "cost/lidar/gicp_weight-inl.hpp"
#include "cost/lidar/nearest_point-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace scanfactor::HWY_NAMESPACE {
namespace {

/// Matches in (x, y, z, intensity), and adds the photometric term to whatever the geometry gives.
class ColorMethod : public NearestPointMethod {
 public:
  /// The geometric term counts `geometry` times, and its squared residual is measured as in Loss.
  ColorMethod(const Pairing& pairing, double geometry, double square_of_unit = 1)
      : NearestPointMethod(pairing, square_of_unit),
        photometric_(pairing),
        color_loss_(*pairing.options.kernel, *pairing.options.kernel_scale, *pairing.options.max_distance),
        geometry_(static_cast<float>(geometry)),
        color_(static_cast<float>(pairing.options.photometric_weight * square_of_unit)),
        search_scale_(static_cast<float>(std::sqrt(pairing.options.photometric_weight)) *
                      photometric_.length_of_unit()) {}

  Kernel::Traits traits() const {
    return {geometry_ * loss_.outlier_cost() + color_ * color_loss_.outlier_cost(), tree_.none()};
  }

  HWY_INLINE void match(const Points& points, std::int32_t* matches) const {
    const Floats own = photometric_.source_intensity(points);
    const auto intensity_distance = [&](std::size_t point) HWY_ATTR {
      const Floats difference = all(search_scale_) * (all(photometric_.target_intensity(point)) - own);
      return difference * difference;
    };
    hn::StoreU(nearest(tree_, points.q, max_distance_, intensity_distance), ints, matches);
  }

 protected:
  HWY_INLINE Term color_term(const Points& points, const std::int32_t* matches, const Vec3& r) const {
    const PhotometricTerm::Residual intensity = photometric_.residual(points, matches, r);
    return color_ * least_squares_along(intensity.distance, intensity.gradient, color_loss_, matched(points, matches));
  }

  PhotometricTerm photometric_;
  Loss color_loss_;
  float geometry_, color_, search_scale_;
};

class ColorConsistency : public ColorMethod {
 public:
  explicit ColorConsistency(const Pairing& pairing) : ColorMethod(pairing, 0) {
    require_positive("photometric_weight, for method color,", pairing.options.photometric_weight);
    if (pairing.target.size() > 0 && photometric_.length_of_unit() == 0) {
      throw MissingField("method color needs intensities or colors that vary, and the target's do not");
    }
  }

  HWY_INLINE Term term(const Points& points, const std::int32_t* matches) const {
    return color_term(points, matches, residual(points, matches));
  }
};

class ColoredIcp : public ColorMethod {
 public:
  explicit ColoredIcp(const Pairing& pairing) : ColorMethod(pairing, 1), normals_(pairing.target.normals().data()) {}

  HWY_INLINE Term term(const Points& points, const std::int32_t* matches) const {
    const Vec3 r = residual(points, matches), n = fetch(normals_, matches).xyz;
    return least_squares_along(dot(n, r), n, loss_, matched(points, matches)) + color_term(points, matches, r);
  }

 private:
  const Row* normals_;
};

class ColoredGicp : public ColorMethod {
 public:
  explicit ColoredGicp(const Pairing& pairing)
      : ColorMethod(pairing, 1 - pairing.options.photometric_weight, GicpWeight::square_of_unit(pairing)),
        weight_(pairing) {}

  HWY_INLINE Term term(const Points& points, const std::int32_t* matches) const {
    const Vec3 r = residual(points, matches);
    return geometry_ * least_squares(r, weight_(points, matches), loss_, matched(points, matches)) +
           color_term(points, matches, r);
  }

 private:
  GicpWeight weight_;
};

std::unique_ptr<Kernel> new_color_kernel(const Pairing& pairing) {
  if (pairing.options.method == Method::color_icp) return std::make_unique<KernelOf<ColoredIcp>>(pairing);
  if (pairing.options.method == Method::color_gicp) return std::make_unique<KernelOf<ColoredGicp>>(pairing);
  return std::make_unique<KernelOf<ColorConsistency>>(pairing);
}

}  // namespace
}  // namespace scanfactor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scanfactor {

HWY_EXPORT(new_color_kernel);

std::unique_ptr<Kernel> make_color_kernel(const Pairing& pairing) {
  return HWY_DYNAMIC_DISPATCH(new_color_kernel)(pairing);
}

}  // namespace scanfactor
#endif
