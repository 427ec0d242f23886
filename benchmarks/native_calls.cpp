// The C++ side of python_overhead.py: the milliseconds of align() and of a step of odometry on a folder of scans.
#include <iostream>

#include "cli/stopwatch.hpp"
#include "scanfactor/io.hpp"
#include "scanfactor/odometry.hpp"

int main(int argc, char** argv) try {
  using namespace scanfactor;
  if (argc != 2) throw std::invalid_argument("usage: native_calls SCANS");
  const ScanSequence sequence(argv[1]);
  std::vector<Cloud> scans(sequence.size());
  for (std::size_t i = 0; i < scans.size(); ++i) scans[i] = sequence.read(i);
  AlignOptions options;
  OdometryOptions following;
  options.threads = following.threads = 1;
  // Each line that it is given asks for one round, so that the two sides can take turns.
  for (std::string line; std::getline(std::cin, line);) {
    const Stopwatch aligning;
    align(scans.at(0), scans.at(1), Pose::Identity(), options);
    std::cout << aligning.milliseconds() << ' ';
    Odometry odometry(following);
    const Stopwatch tracking;
    for (const Cloud& scan : scans) odometry.track(scan);
    std::cout << tracking.milliseconds() / static_cast<double>(scans.size()) << '\n' << std::flush;
  }
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
