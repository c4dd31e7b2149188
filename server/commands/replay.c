#include "server/recording/replay.h"

#include "server/commands/commands.h"
#include "server/commands/hosting.h"

static bool play(struct hosting *hosting, struct error *error) {
  const struct options *options = hosting->options;
  struct replay replay;
  if (!replay_start(&replay, options->operand, (double)options->from, options->loop,
                    &hosting->hub.feed, error))
    return false;
  bool ok = hosting_run(hosting, &replay.source, 0, error);
  replay_stop(&replay);
  return ok;
}

static enum exit_status run_replay(const struct options *options, struct error *error) {
  struct hosting hosting;
  enum exit_status status = hosting_open(&hosting, options, true, error);
  if (status != EXIT_DONE)
    return status;
  bool ok = play(&hosting, error);
  hosting_close(&hosting);
  return ok ? EXIT_DONE : EXIT_FAILED;
}

const struct command replay_command = {
    "replay", "FILE", "Play a recording to the same pages, with no GPU",
    "fieldcast replay evening.fieldcast --loop --lan", run_replay};
