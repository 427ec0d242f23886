// Memory for large clouds. Page faults cost more than parsing a binary file does.
#pragma once

#include <cstddef>

namespace scanfactor::io {

/// Asks the system to back a large block at once, with huge pages. It is only a hint.
void prepare_pages(void* block, std::size_t bytes);

/// Reserves room that is about to be filled. Faulting it in page by page would take longer than parsing does.
template <class Container>
void reserve_to_fill(Container& container, std::size_t count) {
  container.reserve(count);
  prepare_pages(container.data(), count * sizeof(typename Container::value_type));
}

}  // namespace scanfactor::io
