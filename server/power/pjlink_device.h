// A thread for one PJLink address, which keeps asking how the projector is and brings it to what
// is wished. These calls never wait for the network.
#pragma once

#include "server/power/wishes.h"
#include "server/show/room/pjlink_address.h"

struct pjlink_device;

struct pjlink_device *pjlink_device_start(const struct pjlink_address *address);

// It sends nothing more, and frees itself once what it is waiting for has ended.
void pjlink_device_stop(struct pjlink_device *device);

void pjlink_device_wish_power(struct pjlink_device *device, enum wish wish, bool insists);
void pjlink_device_wish_shutter(struct pjlink_device *device, enum wish wish);

void pjlink_device_look(struct pjlink_device *device, struct pjlink_status *status,
                        struct wishes *wishes);
