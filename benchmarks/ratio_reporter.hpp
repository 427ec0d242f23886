#pragma once

#include <benchmark/benchmark.h>
#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <string>
#include <vector>

namespace scanfactor {

/// Prints the fastest repetition of each "cost/variant" in nanoseconds a point, and how many times as fast as
/// "cost/reference" that is. A "cost:base" is given as a multiple of the base method's time in the best variant.
class RatioReporter : public benchmark::ConsoleReporter {
 public:
  explicit RatioReporter(std::string best_variant) : best_variant_(std::move(best_variant)) {}

  void ReportRuns(const std::vector<Run>& runs) override {
    for (const Run& run : runs) {
      if (run.run_type != Run::RT_Iteration) continue;
      const double time = run.GetAdjustedCPUTime() / run.counters.at("points");
      double& fastest = nanoseconds_.try_emplace(run.benchmark_name(), time).first->second;
      fastest = std::min(fastest, time);
    }
  }

  void Finalize() override {
    fmt::print("{:<24}{:>12}\n", "pass", "ns a point");
    for (const auto& [name, time] : nanoseconds_)
      fmt::print("{:<24}{:>12.1f}   {}\n", name, time, ratio_of(name, time));
  }

 private:
  std::string ratio_of(const std::string& name, double time) const {
    const std::size_t colon = name.find(':');
    const bool has_base = colon != std::string::npos;
    const auto other = nanoseconds_.find(has_base ? name.substr(colon + 1) + "/" + best_variant_
                                                  : name.substr(0, name.find('/')) + "/reference");
    if (other == nanoseconds_.end()) return "";
    return has_base ? fmt::format("{:.2f} times its base method's time", time / other->second)
                    : fmt::format("{:.1f} times as fast", other->second / time);
  }

  std::string best_variant_;
  std::map<std::string, double> nanoseconds_;
};

}  // namespace scanfactor
