// A table whose header names the time, the angular rate and the specific force, in any order and many spellings.
#include <algorithm>
#include <array>
#include <optional>

#include "common/median.hpp"
#include "common/se3.hpp"
#include "io/cells.hpp"
#include "io/errors.hpp"
#include "io/imu/parsers.hpp"
#include "io/stamps.hpp"
#include "io/table.hpp"
#include "io/text.hpp"

namespace scanfactor::io {
namespace {

using Spellings = std::initializer_list<std::string_view>;

/// No gyroscope measures more than this many radians a second, so larger rates are degrees.
constexpr double fastest_turn = 70;
/// No IMU takes this many seconds for a sample, so longer intervals are in a smaller unit.
constexpr double longest_interval = 0.5;

/// Without what ROS's exports and EuRoC's frames add: "field.angular_velocity.x" and "w_RS_S_x".
std::string core_of(std::string_view name) {
  std::string plain = plain_name(name);
  for (const std::string_view prefix : {"field", "imu"}) {
    if (starts_with(plain, prefix)) plain.erase(0, prefix.size());
  }
  if (plain.size() == 5 && plain.substr(1, 3) == "rss") plain.erase(1, 3);
  return plain;
}

class ImuColumns {
 public:
  explicit ImuColumns(const Table& table) : names_(table.names) {
    if (names_.empty())
      refuse("it has no header to say which column is which: begin it with a line such as t,wx,wy,wz,ax,ay,az");
  }

  /// The earlier spellings win: a message's own stamp over the time at which it was recorded.
  std::optional<std::size_t> named(Spellings spellings, std::string_view axis = "") const {
    for (const std::string_view word : spellings) {
      for (std::size_t i = 0; i < names_.size(); ++i) {
        for (const std::string_view unit :
             {"", "s", "sec", "ms", "us", "ns", "g", "mss", "ms2", "mps2", "rads", "radps", "dps", "degs", "deg"}) {
          const std::string core = core_of(names_[i]);
          if (core == fmt::format("{}{}{}", word, axis, unit) || core == fmt::format("{}{}{}", axis, word, unit))
            return i;
        }
      }
    }
    return std::nullopt;
  }

  std::size_t required(Spellings spellings, std::string_view axis, std::string_view what) const {
    const auto column = named(spellings, axis);
    if (!column)
      refuse("its header names no column for the {}{}, such as {}{}: it has {}", what, axis, *spellings.begin(), axis,
             excerpt(joined(names_)));
    return *column;
  }

  std::array<std::size_t, 3> axes_of(Spellings spellings, std::string_view what) const {
    return {required(spellings, "x", what), required(spellings, "y", what), required(spellings, "z", what)};
  }

  bool is_in_degrees(std::size_t column) const {
    const std::string name = lower_case(names_[column]);
    const auto holds = [&](std::string_view mark) { return name.find(mark) != std::string::npos; };
    return holds("deg") || holds("dps") || holds("\xb0");
  }

 private:
  const std::vector<std::string>& names_;
};

/// Stamps that count from 1970 show their unit by their size, and others by their intervals.
void take_to_seconds(std::vector<ImuSample>& samples) {
  std::vector<double> intervals;
  for (std::size_t i = 1; i < samples.size(); ++i) {
    if (samples[i].stamp != samples[i - 1].stamp)
      intervals.push_back(std::abs(samples[i].stamp - samples[i - 1].stamp));
  }
  if (intervals.empty()) return;
  const double interval = median(std::move(intervals));
  double ticks = ticks_per_second(samples[0].stamp);
  while (interval / ticks > longest_interval && ticks < 1e9) ticks *= 1000;
  for (ImuSample& sample : samples) sample.stamp /= ticks;
}

}  // namespace

std::vector<ImuSample> parse_imu_table(std::string_view text) {
  const Table table = with_stamps_joined(parse_table(text));
  const ImuColumns columns(table);
  const auto rates = columns.axes_of(
      {"w", "g", "gyro", "gyr", "gyroscope", "omega", "angularvelocity", "angvel", "angularrate", "rate"},
      "angular rate about ");
  const auto forces = columns.axes_of(
      {"a", "f", "acc", "accel", "accelerometer", "acceleration", "linearacceleration", "linacc", "force"},
      "specific force along ");
  const auto stamp = columns.named({"headerstamp", "headerstampsecs", "headerstampsec", "stamp", "timestamp", "time",
                                    "t", "sec", "secs", "seconds"});
  if (!stamp) refuse("its header names no column for the time, such as t: it has {}", excerpt(joined(table.names)));

  std::vector<ImuSample> samples;
  double fastest = 0;
  for (std::size_t i = 0; i < table.rows(); ++i) {
    const double* row = table.row(i);
    const ImuSample sample = {
        row[*stamp], {row[rates[0]], row[rates[1]], row[rates[2]]}, {row[forces[0]], row[forces[1]], row[forces[2]]}};
    // A row with an empty cell or a NaN is a sample that was lost, and must not set the units.
    if (!std::isfinite(sample.stamp + sample.rate.sum() + sample.force.sum())) continue;
    if (!samples.empty()) fastest = std::max(fastest, std::min(sample.rate.norm(), samples.back().rate.norm()));
    samples.push_back(sample);
  }
  take_to_seconds(samples);
  if (columns.is_in_degrees(rates[0]) || fastest > fastest_turn) {
    for (ImuSample& sample : samples) sample.rate *= degree;
  }
  return samples;
}

}  // namespace scanfactor::io
