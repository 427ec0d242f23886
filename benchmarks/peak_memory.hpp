#pragma once

#include <malloc.h>

#include <fstream>
#include <string>

namespace scanfactor {

/// The most resident memory that the process has had beyond what it had when this was made. It needs Linux and glibc.
class PeakMemory {
 public:
  PeakMemory() {
    malloc_trim(0);
    std::ofstream("/proc/self/clear_refs") << "5";  // Forgets the earlier peak.
    before_ = status_megabytes("VmRSS:");
  }

  double megabytes() const { return status_megabytes("VmHWM:") - before_; }

 private:
  static double status_megabytes(const std::string& field) {
    std::ifstream status("/proc/self/status");
    std::string word;
    double kilobytes = 0;
    while (status >> word && word != field) continue;
    status >> kilobytes;
    return kilobytes / 1024;
  }

  double before_ = 0;
};

}  // namespace scanfactor
