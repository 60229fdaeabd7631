#pragma once

#include "conversions.hpp"

/// The private module kasteleyn._core. The package checks and converts the arguments before they come here.
namespace kasteleyn::python {

void bind_model(nb::module_& module);
void bind_solving(nb::module_& module);
void bind_campaigns(nb::module_& module);
void bind_drawing(nb::module_& module);

}  // namespace kasteleyn::python
