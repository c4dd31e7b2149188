// The commands that serve pages.
#include "server/host/serve.h"

#include "server/cli/commands.h"

const struct command serve_command = {
    "serve", "[SHOW]", "Run a show and stream it to browsers; with no SHOW, the built-in one",
    "fieldcast --model bunny.obj --set ripples.speed=0.8 --lan", serve_show};

const struct command replay_command = {
    "replay", "FILE", "Play a recording to the same pages, with no GPU",
    "fieldcast replay evening.fieldcast --loop --lan", serve_recording};

const struct command edge_command = {
    "edge", "", "Serve a show that another Fieldcast publishes over NATS, with no GPU",
    "fieldcast edge --nats nats://127.0.0.1:4222 --lan", serve_edge};
