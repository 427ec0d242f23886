// The text of "Bundle Adjustment in the Large": a line of counts, a line for each observation, then nine numbers for
// each camera and three for each landmark, on lines of any length.
#include "cost/camera/bundle_file.hpp"

#include <fmt/core.h>

#include <cmath>

#include "cost/camera/bundle_model.hpp"
#include "io/files.hpp"
#include "io/text.hpp"

namespace scanfactor {
namespace {

using io::excerpt;
using io::refuse;

class BundleParser {
 public:
  explicit BundleParser(std::string_view text) : lines_(text) {}

  BundleProblem parse() {
    if (!has_word()) refuse("it holds no numbers");
    require_line_of(3, "the numbers of cameras, landmarks and observations");
    const std::size_t cameras = whole_number();
    const std::size_t landmarks = whole_number();
    const std::size_t observations = whole_number();
    if (cameras == 0 || landmarks == 0 || observations == 0) {
      refuse("line {}: there must be at least one camera, one landmark and one observation", lines_.number());
    }

    BundleProblem problem;
    problem.observations = list_of(observations, "observations", [&] {
      require_line_of(4, "an observation (camera, landmark, x, y)");
      return BundleObservation{
          index_below(cameras, "camera"), index_below(landmarks, "landmark"), {number(), number()}};
    });
    problem.cameras = list_of(cameras, "cameras", [&] {
      return BundleCamera{vector(), vector(), number(), number(), number()};
    });
    problem.landmarks = list_of(landmarks, "landmarks", [&] { return vector(); });
    if (has_word()) {
      refuse("line {}: {} follows the last landmark: check the counts, and that cameras have nine numbers",
             lines_.number(), excerpt(line_));
    }
    return problem;
  }

 private:
  /// The list grows as it is read, so that a false count cannot claim memory.
  template <class Read>
  auto list_of(std::size_t count, const char* kind, const Read& read) -> std::vector<decltype(read())> {
    std::vector<decltype(read())> list;
    for (place_ = {kind, 0, count}; place_.done < count; ++place_.done) list.push_back(read());
    return list;
  }

  /// Moves past blank lines and comments.
  bool has_word() {
    while ((line_ = io::trimmed(line_)).empty()) {
      const auto line = lines_.next();
      if (!line) return false;
      line_ = line->substr(0, line->find('#'));
    }
    return true;
  }

  void require_word() {
    if (has_word()) return;
    refuse("it is cut off at line {}, after {} of its {} {}", lines_.number(), place_.done, place_.count, place_.kind);
  }

  void require_line_of(std::size_t words, const char* meaning) {
    require_word();
    if (io::words_of(line_).size() == words) return;
    refuse("line {}: {} should be {}, separated by spaces", lines_.number(), excerpt(line_), meaning);
  }

  std::size_t whole_number() {
    const std::string_view word = io::take_word(line_);
    const auto value = io::parse_number(word);  // NumPy writes 3 as 3.000e+00.
    if (value && *value >= 0 && *value < 0x1p53 && *value == std::floor(*value))
      return static_cast<std::size_t>(*value);
    refuse("line {}: {} is not a whole number from 0 up", lines_.number(), excerpt(word));
  }

  std::size_t index_below(std::size_t count, const char* kind) {
    const std::size_t index = whole_number();
    if (index < count) return index;
    refuse("line {}: there is no {} {}: they are numbered from 0 to {}", lines_.number(), kind, index, count - 1);
  }

  double number() {
    require_word();
    const std::string_view word = io::take_word(line_);
    const auto value = io::parse_number(word);
    if (value && std::isfinite(*value)) return *value;
    refuse("line {}: {} is not a finite number with a decimal point", lines_.number(), excerpt(word));
  }

  Eigen::Vector3d vector() { return {number(), number(), number()}; }

  struct Place {
    const char* kind;
    std::size_t done;
    std::size_t count;
  };

  io::Lines lines_;
  std::string_view line_;  ///< What is left of it.
  Place place_{};
};

BundleProblem with_finite_cost(BundleProblem problem) {
  try {
    bundle_cost(problem);
  } catch (const std::invalid_argument& error) {
    throw io::Refusal(error.what());
  }
  return problem;
}

std::string bundle_text(const BundleProblem& problem) {
  std::string text =
      fmt::format("{} {} {}\n", problem.cameras.size(), problem.landmarks.size(), problem.observations.size());
  const auto put = [&](double value, char end = '\n') {
    if (!std::isfinite(value)) refuse("the problem holds a number that is not finite");
    text += fmt::format("{}{}", value, end);
  };
  for (const auto& [camera, landmark, pixel] : problem.observations) {
    text += fmt::format("{} {} ", camera, landmark);
    put(pixel.x(), ' ');
    put(pixel.y());
  }
  for (const BundleCamera& camera : problem.cameras) {
    for (const double value : camera.rotation) put(value);
    for (const double value : camera.translation) put(value);
    for (const double value : {camera.focal_length, camera.k1, camera.k2}) put(value);
  }
  for (const Eigen::Vector3d& landmark : problem.landmarks) {
    for (const double value : landmark) put(value);
  }
  return text;
}

}  // namespace

BundleProblem parse_bundle_problem(std::string_view text) {
  if (io::starts_with(text, "BZh")) refuse("it is compressed: unpack it with bunzip2");
  return with_finite_cost(BundleParser(text).parse());
}

BundleProblem read_bundle_problem(const std::filesystem::path& file) {
  return io::naming(file, [&] { return parse_bundle_problem(io::decode_text(io::read_file(file))); });
}

void write_bundle_problem(const std::filesystem::path& file, const BundleProblem& problem) {
  check_indices(problem);
  io::run_naming(file, [&] { io::write_file(file, bundle_text(problem)); });
}

}  // namespace scanfactor
