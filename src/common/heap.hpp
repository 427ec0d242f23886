// Keeps the memory of one registration at hand for the next.
#pragma once

#include <cstdlib>

namespace scanfactor {

/// glibc hands freed memory back to the system unless it has seen a larger block, and each registration would then
/// spend a tenth of its time on getting the same pages again. This shows it such a block once, and never touches it.
inline void keep_freed_memory() {
  [[maybe_unused]] static const bool is_shown = [] {
    void* volatile block = std::malloc(std::size_t{8} << 20);
    std::free(block);
    return true;
  }();
}

}  // namespace scanfactor
