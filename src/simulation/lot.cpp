#include "simulation/lot.hpp"

#include <algorithm>

namespace scanfactor::simulation {
namespace {

class Lot {
 public:
  Lot(const Frontage& frontage, const Random& random, std::vector<Solid>& solids)
      : frontage_(frontage), random_(random), solids_(solids) {}

  void build(const std::optional<Random>& for_the_rest) {
    line_up(8, 20, 0.88, &Lot::add_building);
    random_ = for_the_rest.value_or(random_);
    line_up(5.5, 9, 0.5, &Lot::add_car);
    line_up(5, 13, 0.55, &Lot::add_tree);
    line_up(7, 18, 0.8, &Lot::add_pole);
  }

 private:
  /// Cuts the lot into plots of random length, and gives some of them to `add`.
  void line_up(double shortest, double longest, double share, void (Lot::*add)(double length)) {
    for (double used = 0; frontage_.length - used >= shortest;) {
      const double length = std::min(random_.uniform(shortest, longest), frontage_.length - used);
      plot_ = frontage_.centre_line(frontage_.begin + used + length / 2);
      if (random_.chance(share)) (this->*add)(length);
      used += length;
    }
  }

  /// `foot` is the middle of the base: along the road from the plot's middle, away from the road's, and up.
  void put(Shape shape, const Eigen::Vector3d& foot, const Eigen::Vector3d& size) {
    const Eigen::Vector3d centre(foot.x(), frontage_.side * foot.y(), foot.z() + size.z() / 2);
    solids_.emplace_back(shape, plot_.position + so3_exp({0, 0, plot_.yaw}) * centre, size, plot_.yaw);
  }

  void add_building(double length) {
    plot_.yaw += random_.uniform(-0.12, 0.12);
    const double front = random_.uniform(10, 15);
    const Eigen::Vector3d size{length - random_.uniform(0, 3), random_.uniform(7, 14), random_.uniform(4, 16)};
    put(Shape::box, {0, front + size.y() / 2, 0}, size);
    // Bays and balconies stand out of the front, and leave recesses between them.
    for (double along = -size.x() / 2; along < size.x() / 2 - 3;) {
      const Eigen::Vector3d bay{random_.uniform(1, 3), random_.uniform(0.8, 3), random_.uniform(0.3, 0.9) * size.z()};
      const double lift = random_.chance(0.3) ? size.z() - bay.z() : 0;
      put(Shape::box, {along + bay.x() / 2, front, lift}, bay);
      along += bay.x() + random_.uniform(1, 4);
    }
  }

  void add_car(double /*length*/) {
    plot_.yaw += random_.uniform(-0.08, 0.08);
    const double away = random_.uniform(4.2, 4.9);
    const Eigen::Vector3d body{random_.uniform(3.7, 5), random_.uniform(1.6, 1.9), random_.uniform(0.6, 0.9)};
    const Eigen::Vector3d cabin{body.x() * random_.uniform(0.45, 0.8), body.y() - 0.2, random_.uniform(0.5, 1)};
    put(Shape::box, {0, away, 0.2}, body);
    put(Shape::box, {-0.3, away, 0.2 + body.z()}, cabin);
  }

  void add_tree(double /*length*/) {
    const double away = random_.uniform(6.8, 8.3);
    const double girth = random_.uniform(0.3, 0.7);
    const double height = random_.uniform(2.2, 3.6);
    const Eigen::Vector3d crown{random_.uniform(2, 4.5), random_.uniform(2, 4.5), random_.uniform(2, 5)};
    put(Shape::cylinder, {0, away, 0}, {girth, girth, height + 0.5});
    put(Shape::ellipsoid, {0, away, height}, crown);
  }

  void add_pole(double /*length*/) {
    const double height = random_.uniform(3, 8);
    put(Shape::cylinder, {0, 6.2, 0}, {0.22, 0.22, height});
    if (random_.chance(0.4)) put(Shape::box, {0.14, 6.2, 2.1}, {0.06, 0.9, 0.8});  // A sign
  }

  const Frontage& frontage_;
  Random random_;
  Waypoint plot_ = {Eigen::Vector3d::Zero()};
  std::vector<Solid>& solids_;
};

}  // namespace

void build_lot(const Frontage& frontage, const Random& random, const std::optional<Random>& for_the_rest,
               std::vector<Solid>& solids) {
  Lot(frontage, random, solids).build(for_the_rest);
}

}  // namespace scanfactor::simulation
