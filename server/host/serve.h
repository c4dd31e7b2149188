// Starts the parts for each source of frames, joins them, and serves until a signal comes.
#pragma once

#include "server/host/options.h"

// These set `error` unless they are done.
enum exit_status serve_show(const struct options *options, struct error *error);
enum exit_status serve_recording(const struct options *options, struct error *error);
enum exit_status serve_edge(const struct options *options, struct error *error);
