// The commands, and what several of them do alike.
#pragma once

#include "server/cli/flags.h"

extern const struct command serve_command, simulate_command, tap_command, check_command,
    new_command, replay_command, edge_command, parameters_command, events_command, notices_command;

extern const struct command inflate_command, scan_command;
extern const struct command doctor_command;

// Prints `result` on standard output, as JSON or as a line for each key, and deletes it.
void print_result(const struct options *options, cJSON *result);
