#include "scanfactor/graph/bundle.hpp"

#include <fmt/core.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "cli/commands.hpp"
#include "cli/option_flags.hpp"
#include "cli/output.hpp"
#include "scanfactor/io.hpp"
#include "scanfactor/text.hpp"

namespace scanfactor::cli {
namespace {

class BundleCommand : public Command {
 public:
  std::string name() const override { return "bundle"; }
  std::string summary() const override { return "Adjust the cameras and landmarks of a bundle adjustment problem"; }

  void declare(Flags& flags) override {
    flags.required("PROBLEM", input_, "A text file in the format of Bundle Adjustment in the Large");
    flags.option("-o,--output", output_, "Write the adjusted problem here, in the same format");
    OptionFlags::declare(flags, options_);
    flags.flag("--json", json_, "Print the result as one JSON object");
  }

  Exit run() override {
    if (!output_.empty()) check_output(output_);
    BundleProblem problem = read_bundle_problem(input_);
    const Stopwatch stopwatch;
    const BundleSummary result = adjust_with_progress(problem);
    const double milliseconds = stopwatch.milliseconds();
    if (!output_.empty()) write_bundle_problem(output_, problem);
    report(problem, result, milliseconds);
    if (result.converged) return Exit::trusted;
    warn(fmt::format("the cost was still falling after {} iterations: raise --max-iterations", result.iterations));
    return Exit::untrusted;
  }

 private:
  BundleSummary adjust_with_progress(BundleProblem& problem) const {
    const ProgressLine line;
    BundleOptions options = options_;
    options.on_iteration = [&](int iteration, double cost) {
      line.show(fmt::format("iteration {}: cost {:.8g}", iteration, cost));
    };
    return adjust_bundle(problem, options);
  }

  void report(const BundleProblem& problem, const BundleSummary& result, double milliseconds) const {
    const std::size_t observations = problem.observations.size();
    if (json_) {
      return print_json({{"cameras", problem.cameras.size()},
                         {"landmarks", problem.landmarks.size()},
                         {"observations", observations},
                         {"initial_cost", result.initial_cost},
                         {"final_cost", result.final_cost},
                         {"converged", result.converged},
                         {"iterations", result.iterations},
                         {"milliseconds", milliseconds}});
    }
    const auto pixels = [&](double cost) { return std::sqrt(2 * cost / static_cast<double>(observations)); };
    fmt::print("{} cameras, {} landmarks, {} observations\n", problem.cameras.size(), problem.landmarks.size(),
               observations);
    fmt::print("initial cost  {:<12.8g}  {:.3f} pixels RMS\n", result.initial_cost, pixels(result.initial_cost));
    fmt::print("final cost    {:<12.8g}  {:.3f} pixels RMS\n", result.final_cost, pixels(result.final_cost));
    fmt::print("{} iterations in {:.0f} ms\n", result.iterations, milliseconds);
  }

  std::string input_;
  std::string output_;
  BundleOptions options_;
  bool json_ = false;
};

}  // namespace

std::unique_ptr<Command> make_bundle_command() { return std::make_unique<BundleCommand>(); }

}  // namespace scanfactor::cli
