#include "io/memory.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <memory>

namespace scanfactor::io {

void prepare_pages(void* block, std::size_t bytes) {
  // Under this the system calls cost more than the faults that they spare.
  constexpr std::size_t large = 256 << 10;
  const auto page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  if (bytes < large || std::align(page, page, block, bytes) == nullptr) return;
  bytes -= bytes % page;
#ifdef MADV_HUGEPAGE
  madvise(block, bytes, MADV_HUGEPAGE);
#endif
#ifdef MADV_POPULATE_WRITE
  madvise(block, bytes, MADV_POPULATE_WRITE);
#endif
}

}  // namespace scanfactor::io
