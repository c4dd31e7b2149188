// The commands, and what several of them do alike.
#pragma once

#include "server/commands/options.h"
#include "sim/gpu/device.h"

extern const struct command serve_command, simulate_command, tap_command, check_command,
    replay_command, edge_command, parameters_command, notices_command;

// Also names it in the log.
bool open_device(const struct options *options, struct gpu_device *device, struct error *error);

// With the room that the flags name, but without their other changes.
bool read_show(const struct options *options, const struct gpu_device *device, struct show *show,
               struct error *error);

// Prints `result` on standard output, as JSON or as a line for each key, and deletes it.
void print_result(const struct options *options, cJSON *result);
