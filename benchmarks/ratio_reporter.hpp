#pragma once

#include <benchmark/benchmark.h>
#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <string>
#include <vector>

namespace scanfactor {

/// Prints the fastest repetition of each "cost/variant" in nanoseconds a point, and how many times as fast as
/// "cost/reference" that is.
class RatioReporter : public benchmark::ConsoleReporter {
 public:
  void ReportRuns(const std::vector<Run>& runs) override {
    for (const Run& run : runs) {
      if (run.run_type != Run::RT_Iteration) continue;
      const double time = run.GetAdjustedCPUTime() / run.counters.at("points");
      double& fastest = nanoseconds_.try_emplace(run.benchmark_name(), time).first->second;
      fastest = std::min(fastest, time);
    }
  }

  void Finalize() override {
    fmt::print("{:<24}{:>12}{:>12}\n", "pass", "ns a point", "speed-up");
    for (const auto& [name, time] : nanoseconds_) {
      const auto reference = nanoseconds_.find(name.substr(0, name.find('/')) + "/reference");
      fmt::print("{:<24}{:>12.1f}{:>12}\n", name, time,
                 reference == nanoseconds_.end() ? "" : fmt::format("{:.1f}", reference->second / time));
    }
  }

 private:
  std::map<std::string, double> nanoseconds_;
};

}  // namespace scanfactor
