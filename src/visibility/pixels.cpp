#include "visibility/pixels.hpp"

#define HWY_TARGET_INCLUDE "visibility/pixels.cpp"
#include <hwy/foreach_target.h>

#include "common/simd/memory-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace scanfactor::HWY_NAMESPACE {
namespace {

/// atan2 to within a quarter of a degree. It is continuous and monotonic, which is all that an image needs.
HWY_INLINE Floats angle_of(Floats y, Floats x) {
  const Floats up = hn::Abs(y), along = hn::Abs(x);
  const Floats ratio = hn::Min(up, along) / hn::Max(hn::Max(up, along), all(1e-30F));
  Floats angle = ratio * hn::NegMulAdd(ratio, all(0.273F), all(1.0583982F));
  angle = hn::IfThenElse(up > along, all(1.5707963F) - angle, angle);
  return hn::CopySign(hn::IfThenElse(x < all(0), all(3.1415927F) - angle, angle), y);
}

/// Azimuth, elevation and range.
HWY_INLINE Vec3 in_polar(const Vec3& p) {
  return {angle_of(p.y, p.x), angle_of(p.z, hn::Sqrt(hn::MulAdd(p.x, p.x, p.y * p.y))), hn::Sqrt(squared_norm(p))};
}

void find_rays(const Columns& points, const Motion& T, Rays& rays) {
  for (std::size_t i = 0; i < rays.ranges.size(); i += lanes) {
    const Vec3 ray = in_polar(rotation_of(T) * load(points, i) + translation_of(T));
    hn::Store(ray.x, floats, &rays.azimuths[i]);
    hn::Store(ray.y, floats, &rays.elevations[i]);
    hn::Store(ray.z, floats, &rays.ranges[i]);
  }
}

void fill_between_returns(const float* in, std::size_t count, std::ptrdiff_t stride, float* out) {
  // A scanner's rings lie up to so many pixels apart. More would reach across the sky between two things.
  constexpr int widest_gap = 5;
  for (const float* end = in + count; in < end; in += lanes, out += lanes) {
    Floats before = hn::LoadU(floats, in), after = before;
    for (int k = 1; k <= widest_gap; ++k) {
      before = hn::IfThenElse(before > all(0), before, hn::LoadU(floats, in - k * stride));
      after = hn::IfThenElse(after > all(0), after, hn::LoadU(floats, in + k * stride));
    }
    hn::StoreU(hn::Min(before, after), floats, out);
  }
}

void erode_by_width(const float* in, std::size_t count, std::ptrdiff_t stride, float unit_range, float* out) {
  float reaching[filter_reach + 1];
  for (int k = 2; k <= filter_reach; ++k) reaching[k] = unit_range / static_cast<float>(k);
  for (const float* end = in + count; in < end; in += lanes, out += lanes) {
    Floats nearest =
        hn::Min(hn::LoadU(floats, in), hn::Min(hn::LoadU(floats, in - stride), hn::LoadU(floats, in + stride)));
    for (int k = 2; k <= filter_reach; ++k) {
      for (const float* other : {in - k * stride, in + k * stride}) {
        const Floats range = hn::LoadU(floats, other);
        nearest = hn::IfThenElse(hn::And(range > all(0), range < hn::Min(nearest, all(reaching[k]))), range, nearest);
      }
    }
    hn::StoreU(nearest, floats, out);
  }
}

void look_up_places(const PixelGrid& grid, const Columns& places, std::size_t begin, std::size_t end, const Motion& T,
                    Visibility* seen) {
  const Floats per_angle = all(1 / grid.pitch), per_length = all(PixelGrid::steps / grid.tolerance);
  const auto index_of = [&](Floats angle, float first, int size) HWY_ATTR {
    const Floats place = (angle - all(first)) * per_angle;
    return hn::ConvertTo(ints,
                         hn::IfThenElseZero(hn::And(place > all(0), place < all(static_cast<float>(size))), place));
  };
  for (std::size_t i = begin; i < end; i += lanes) {
    const Vec3 p = rotation_of(T) * load(places, i) + translation_of(T), ray = in_polar(p);
    const Ints row = grid.is_planar ? choose(hn::Abs(p.z) < all(grid.tolerance), all_ints(1), all_ints(0))
                                    : index_of(ray.y, grid.first_elevation, grid.rows);
    const Ints pixel = hn::GatherIndex(
        ints, grid.pixels.data(), row * all_ints(grid.columns) + index_of(ray.x, grid.first_azimuth, grid.columns));
    const Floats clear = hn::ConvertTo(floats, pixel & all_ints(0xffff));
    const Floats own = hn::ConvertTo(floats, hn::ShiftRight<16>(pixel)), range = ray.z * per_length;
    // Across one pixel, the range to an oblique surface changes by about the pixel's width.
    const Floats slack = hn::MulAdd(range, all(grid.pitch), all(PixelGrid::steps));
    const auto where = [](Mask mask, Visibility visibility, Ints otherwise) HWY_ATTR {
      return choose(mask, all_ints(static_cast<std::int32_t>(visibility)), otherwise);
    };
    const Ints found = where(hn::And(own > all(0), hn::Abs(range - own) < slack), Visibility::occupied,
                             where(range + all(PixelGrid::steps) < clear, Visibility::empty, all_ints(0)));
    constexpr hn::Rebind<std::uint8_t, IntTag> bytes;
    hn::StoreU(hn::DemoteTo(bytes, found), bytes, reinterpret_cast<std::uint8_t*>(seen + (i - begin)));
  }
}

}  // namespace
}  // namespace scanfactor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scanfactor {

HWY_EXPORT(find_rays);
HWY_EXPORT(fill_between_returns);
HWY_EXPORT(erode_by_width);
HWY_EXPORT(look_up_places);

Rays rays_to(const Columns& points, std::size_t count, const Motion& T) {
  Rays rays;
  for (Buffer<float>* values : {&rays.azimuths, &rays.elevations, &rays.ranges}) values->resize(padded(count));
  HWY_DYNAMIC_DISPATCH(find_rays)(points, T, rays);
  return rays;
}

void fill_gaps(const float* in, std::size_t count, std::ptrdiff_t stride, float* out) {
  HWY_DYNAMIC_DISPATCH(fill_between_returns)(in, count, stride, out);
}

void erode(const float* in, std::size_t count, std::ptrdiff_t stride, float unit_range, float* out) {
  HWY_DYNAMIC_DISPATCH(erode_by_width)(in, count, stride, unit_range, out);
}

void look_up(const PixelGrid& grid, const Columns& places, std::size_t begin, std::size_t end, const Motion& T,
             Visibility* seen) {
  HWY_DYNAMIC_DISPATCH(look_up_places)(grid, places, begin, end, T, seen);
}

}  // namespace scanfactor
#endif
