// Tells the pages where a picture lies, for web_client/render/draws/picture.ts.
#pragma once

#include "sim/picture/picture.h"

void picture_add_layer(const struct picture *picture, bool raises);
