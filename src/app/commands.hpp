#pragma once

#include <memory>

#include "app/command_line.hpp"

namespace scanfactor::app {}  // namespace scanfactor::app
