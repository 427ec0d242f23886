# The plain comment that opens a header is that file's page.
1,/^#pragma once/s|^//|///|
1s|^///|/// @file\n///|
# Doxygen fails on specializations in `std`. Ours only serve structured bindings, and end their files.
/^template <>$/{N;/struct std::/Q}
