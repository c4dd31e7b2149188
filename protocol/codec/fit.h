// Chooses a section's predictor by least squares over its probes.
#pragma once

#include "protocol/codec/probes.h"

struct predictor predictor_fit(const struct section_input *input);
