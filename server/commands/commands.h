// The commands, and what several of them do alike.
#pragma once

#include "server/commands/options.h"
#include "sim/gpu/device.h"

extern const struct command serve_command, simulate_command, tap_command, check_command,
    replay_command, edge_command, parameters_command;

// Opens the device, names it in the log, and loads the show as the flags have it.
enum exit_status open_show(const struct options *options, struct gpu_device *device,
                           struct show *show, struct error *error);

// Prints `result` on standard output, as JSON or as a line for each key, and deletes it.
void print_result(const struct options *options, cJSON *result);
