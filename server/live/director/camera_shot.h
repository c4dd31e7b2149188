// What a camera has just seen, on its way to the tick thread. It is a shared block.
#pragma once

#include "server/show/room/sensor.h"
#include "sim/motion/picture_pair.h"

struct camera_shot {
  uint32_t source;
  struct sensor sensor;
  struct picture_pair pair;
};
