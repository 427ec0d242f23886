#include "io/clouds/assemble.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "io/clouds/field_columns.hpp"
#include "io/finite.hpp"
#include "io/memory.hpp"
#include "io/stamps.hpp"
#include "io/text.hpp"

namespace scanfactor::io {
namespace {

/// A double outside float's range must not be cast to it.
float to_float(double value) {
  constexpr double largest = std::numeric_limits<float>::max();
  return static_cast<float>(std::clamp(value, -largest, largest));
}

Eigen::Map<const Eigen::ArrayXd> as_array(const double* values, std::size_t count) {
  return {values, static_cast<Eigen::Index>(count)};
}

/// Rows of a few columns as doubles. Blocks keep the choice of number type out of the inner loops.
template <std::size_t N>
struct Block {
  static constexpr std::size_t size = 512;

  Block(const ColumnGroup<N>& columns, std::size_t begin, std::size_t rows) : count(std::min(size, rows - begin)) {
    for (std::size_t c = 0; c < N; ++c) columns[c]->read(begin, count, values[c].data());
  }

  auto operator[](std::size_t i) const {
    if constexpr (N == 1) {
      return values[0][i];
    } else {
      return Eigen::Vector3d(values[0][i], values[1][i], values[2][i]);
    }
  }

  bool is_finite() const {
    return std::all_of(values.begin(), values.end(),
                       [&](const auto& column) { return are_finite(column.data(), count); });
  }

  template <class Drops>
  void drop(const Drops& drops) {
    std::size_t kept = 0;
    for (std::size_t i = 0; i < count; ++i) {
      if (drops(i)) continue;
      for (auto& column : values) column[kept] = column[i];
      ++kept;
    }
    count = kept;
  }

  template <class T, class Convert>
  void append_to(std::vector<T>& all, const Convert& convert) const {
    all.resize(all.size() + count);
    T* const added = all.data() + all.size() - count;
#pragma GCC unroll 4
    for (std::size_t i = 0; i < count; ++i) added[i] = convert((*this)[i]);
  }

  std::size_t count;
  std::array<std::array<double, size>, N> values;
};

double time_ticks_per_second(const std::vector<double>& times, const Column& column) {
  if (field_name(column) == "gpstime") return 1;
  const double last = as_array(times.data(), times.size()).maxCoeff();
  if (ticks_per_second(last) > 1) return ticks_per_second(last);
  if (is_integer(column.type)) return 1e9;
  // Nanoseconds that passed through text or a float field: no cloud spans days in whole seconds.
  const bool whole = std::all_of(times.begin(), times.end(), [](double time) { return time == std::floor(time); });
  return whole && last - as_array(times.data(), times.size()).minCoeff() >= 1e6 ? 1e9 : 1;
}

class Assembler {
 public:
  explicit Assembler(const PointColumns& source) : source_(source), fields_(source) {
    for (const Column& column : source.columns) {
      if (column.name != "_") loaded_.fields.push_back(column.name);
    }
  }

  LoadedCloud assemble() {
    if (source_.size > 0) read_points();
    if (cloud().empty()) return std::move(loaded_);
    if (fields_.intensity != nullptr)
      cloud().intensities = gather<float, 1>({fields_.intensity}, [](double value) { return to_float(value); });
    read_colors();
    read_times();
    read_rings();
    read_normals();
    return std::move(loaded_);
  }

 private:
  Cloud& cloud() { return loaded_.cloud; }

  /// One converted value for each point that was kept.
  template <class T, std::size_t N, class Convert>
  std::vector<T> gather(const ColumnGroup<N>& columns, const Convert& convert) const {
    std::vector<T> values;
    reserve_to_fill(values, loaded_.cloud.size());
    auto dropped = loaded_.dropped_rows.begin();
    const auto end = loaded_.dropped_rows.end();
    for (std::size_t first = 0; first < source_.size; first += Block<N>::size) {
      Block<N> block(columns, first, source_.size);
      const auto was_dropped = [&](std::size_t i) {
        if (dropped == end || *dropped != first + i) return false;
        ++dropped;
        return true;
      };
      if (dropped != end && *dropped < first + block.count) block.drop(was_dropped);
      block.append_to(values, convert);
    }
    return values;
  }

  void read_points() {
    const auto& columns = fields_.position;
    if (!columns) refuse("it needs fields x, y and z, but has {}", excerpt(joined(loaded_.fields)));
    std::vector<Eigen::Vector3d>& points = cloud().points;
    reserve_to_fill(points, source_.size);
    for (std::size_t first = 0; first < source_.size; first += Block<3>::size) {
      Block<3> block(*columns, first, source_.size);
      const auto is_unusable = [&](std::size_t i) {
        if ((source_.invalid.empty() || !source_.invalid[first + i]) && block[i].allFinite()) return false;
        loaded_.dropped_rows.push_back(first + i);
        return true;
      };
      if (!source_.invalid.empty() || !block.is_finite()) block.drop(is_unusable);
      block.append_to(points, [](const Eigen::Vector3d& point) { return point; });
    }
  }

  void read_colors() {
    if (fields_.color) read_color_channels(*fields_.color);
    if (fields_.packed_color != nullptr) read_packed_colors(*fields_.packed_color);
  }

  /// The range is told from the values: many LAS files keep 8-bit colours in their 16-bit fields.
  void read_color_channels(const ColumnGroup<3>& columns) {
    float brightest = is_integer(columns[0]->type) ? 255 : 1;
    cloud().colors = gather<Eigen::Vector3f>(columns, [&](const Eigen::Vector3d& channels) {
      Eigen::Vector3f color;
      for (int c = 0; c < 3; ++c) color[c] = channels[c] > 0 ? static_cast<float>(std::min(channels[c], 65535.0)) : 0;
      brightest = std::max(brightest, color.maxCoeff());
      return color;
    });
    if (brightest <= 1) return;
    for (Eigen::Vector3f& color : cloud().colors) color /= brightest <= 255 ? 255.0F : 65535.0F;
  }

  /// 0xAARRGGBB, which PCL often declares as the float with those bits.
  void read_packed_colors(Column column) {
    if (size_of(column.type) != 4) return;
    // As a float, a colour can be a NaN, whose bits a conversion would change.
    if (!column.parsed) column.type = Scalar::u32;
    cloud().colors = gather<Eigen::Vector3f, 1>({&column}, [&](double value) -> Eigen::Vector3f {
      std::uint32_t bits = 0;
      if (column.type == Scalar::f32) {
        const float number = to_float(value);
        std::memcpy(&bits, &number, sizeof(bits));
      } else if (std::abs(value) <= UINT32_MAX) {
        bits = static_cast<std::uint32_t>(static_cast<std::int64_t>(value));
      }
      const auto channel = [&](int shift) { return static_cast<float>(bits >> shift & 0xff) / 255; };
      return {channel(16), channel(8), channel(0)};
    });
  }

  void read_times() {
    const auto* column = fields_.time;
    if (column == nullptr) return;
    auto times = gather<double, 1>({column}, [](double time) { return time; });
    if (!are_finite(times.data(), times.size())) return;
    if (const double ticks = time_ticks_per_second(times, *column); ticks != 1) {
      for (double& time : times) time /= ticks;
    }
    cloud().times = std::move(times);
  }

  void read_rings() {
    const auto* column = fields_.ring;
    if (column == nullptr) return;
    bool valid = true;
    auto rings = gather<std::uint16_t, 1>({column}, [&](double ring) {
      const auto number = static_cast<std::uint16_t>(std::min<double>(UINT16_MAX, std::max(0.0, ring)));
      if (number != ring) valid = false;
      return number;
    });
    if (valid) cloud().rings = std::move(rings);
  }

  /// A cloud's normals are all of unit length or absent, so one that is zero or NaN costs the field.
  void read_normals() {
    const auto& columns = fields_.normal;
    if (!columns) return;
    bool valid = true;
    auto normals = gather<Eigen::Vector3f>(*columns, [&](const Eigen::Vector3d& normal) -> Eigen::Vector3f {
      const double length = normal.norm();
      valid = valid && std::isnormal(length);
      if (!valid) return Eigen::Vector3f::Zero();
      return (normal / (std::abs(length - 1) < 1e-6 ? 1 : length)).cast<float>();
    });
    if (valid) cloud().normals = std::move(normals);
  }

  const PointColumns& source_;
  FieldColumns fields_;
  LoadedCloud loaded_;
};

}  // namespace

LoadedCloud assemble_cloud(const PointColumns& points) { return Assembler(points).assemble(); }

}  // namespace scanfactor::io
