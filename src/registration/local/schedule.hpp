// The coarse-to-fine schedule of a registration: how many levels there are, and the lengths and the cost at each.
// Whatever the options leave open is taken from the clouds, so the same defaults serve a bunny and a street.
#pragma once

#include <memory>
#include <vector>

#include "cost/lidar/method_table.hpp"
#include "registration/local/free_axes.hpp"
#include "scan/pyramid.hpp"
#include "scanfactor/align.hpp"

namespace scanfactor {

class Schedule {
 public:
  /// Takes what the options leave open from the middle one of the clouds by size, or the smaller of two.
  Schedule(const std::vector<const Cloud*>& clouds, const RegistrationOptions& options);
  /// Scans are thinned already, so the finest lengths follow the coarsest of them, and the rest as above.
  Schedule(const std::vector<const Scan*>& scans, const RegistrationOptions& options);

  /// Input is Cloud or Scan.
  template <class Input>
  static Schedule of(const std::vector<Input>& inputs, const RegistrationOptions& options) {
    std::vector<const Input*> pointers(inputs.size());
    for (std::size_t i = 0; i < inputs.size(); ++i) pointers[i] = &inputs[i];
    return {pointers, options};
  }

  int levels() const { return recipe_.levels; }
  double spacing(int level) const { return std::ldexp(recipe_.spacing, level); }
  /// What the clouds call for, whatever the options say.
  double natural_spacing() const { return natural_spacing_; }
  MethodFamily family() const { return family_of(finest_.method); }
  Pyramid::Recipe recipe() const;
  /// LOAM, and colour alone, reach too little for the coarse levels, which run their base method.
  CostOptions cost_options(int level) const;
  /// The same, with the base method throughout.
  Schedule with_base_method() const;
  /// With the tolerances for keeping matches filled in.
  const SolverOptions& solver() const { return solver_; }
  Scale scale() const;

 private:
  void settle(double spacing, const NaturalScale& natural, const RegistrationOptions& options);

  Pyramid::Recipe recipe_;
  double natural_spacing_ = 0;
  CostOptions finest_;
  SolverOptions solver_;
};

/// Locks name the pose of the cloud's own frame, and the solvers move that of the pyramid's origin.
inline FreeAxes free_axes_at_origin(const LockedAxes& lock, const Pyramid& source,
                                    const Eigen::Matrix3d& R_axes_target = Eigen::Matrix3d::Identity()) {
  return FreeAxes(lock, -source.T_cloud_origin().translation(), R_axes_target);
}

/// The cost of the source's sample at a level, scaled to stand for all of its points. `grown_size` is that of
/// the finest level's sample, if it has grown.
std::shared_ptr<const Cost> make_cost(const Pyramid& target, const Pyramid& source, const Schedule& schedule, int level,
                                      std::size_t grown_size = 0);

}  // namespace scanfactor
