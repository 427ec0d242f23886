#pragma once

#include <hwy/targets.h>

#include <algorithm>
#include <cstdint>
#include <vector>

namespace scanfactor::fixtures {

/// Those that both the library and this processor have, the best first.
inline std::vector<std::int64_t> instruction_sets() {
  std::vector<std::int64_t> targets = hwy::SupportedAndGeneratedTargets();
  targets.erase(std::remove(targets.begin(), targets.end(), HWY_SSSE3), targets.end());
  return targets;
}

/// While it lives, the vector code runs on one instruction set. A cost keeps the one that it was made with.
class InstructionSet {
 public:
  explicit InstructionSet(std::int64_t target) { hwy::SetSupportedTargetsForTest(target); }
  InstructionSet(const InstructionSet&) = delete;
  InstructionSet& operator=(const InstructionSet&) = delete;
  ~InstructionSet() { hwy::SetSupportedTargetsForTest(0); }
};

}  // namespace scanfactor::fixtures
