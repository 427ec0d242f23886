#pragma once

#include <string>
#include <string_view>

#include "app/report/report.hpp"

namespace scanfactor::app {

/// The files under page/ as one text, with a gap for the data.
std::string_view report_page();

/// The page with the report in it, in under 20 MB.
std::string document_of(const Report& report);

}  // namespace scanfactor::app
