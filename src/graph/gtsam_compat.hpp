// The differences between GTSAM 4.2 and 4.3 that reach us.
#pragma once

#include <gtsam/config.h>
#include <gtsam/linear/GaussianFactor.h>
#include <gtsam/nonlinear/NonlinearFactor.h>

#include <type_traits>
#include <utility>

namespace scanfactor {

/// make_shared for whichever shared pointer GTSAM uses: Boost's in 4.2, the standard one in 4.3.
template <class T, class... Arguments>
auto make_gtsam_shared(Arguments&&... arguments) {
#if GTSAM_VERSION_NUMERIC >= 40300
  return std::make_shared<T>(std::forward<Arguments>(arguments)...);
#else
  return boost::make_shared<T>(std::forward<Arguments>(arguments)...);
#endif
}

template <class Params, class = void>
inline constexpr bool has_damping_params = false;
template <class Params>
inline constexpr bool has_damping_params<Params, std::void_t<decltype(std::declval<Params&>().dampingParams)>> = true;

/// What holds Levenberg-Marquardt's `diagonalDamping` and `minDiagonal`. They moved within version 4.3.
template <class Params>
auto& damping_of(Params& params) {
  if constexpr (has_damping_params<Params>) {
    return params.dampingParams;
  } else {
    return params;
  }
}

}  // namespace scanfactor
