#include "protocol/support/choices.h"
#include "protocol/support/log.h"
#include "protocol/support/memory.h"
#include "server/cli/commands.h"
#include "server/host/watchdog.h"

#include <malloc.h>
#include <openssl/crypto.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static const struct command *const commands[] = {
    &serve_command,      &simulate_command, &tap_command,    &check_command,  &doctor_command,
    &new_command,        &inflate_command,  &scan_command,   &replay_command, &edge_command,
    &parameters_command, &events_command,   &notices_command};

static void print_overview(void) {
  puts("Fieldcast runs simulations on the GPU and streams them to browsers and "
       "projectors.\n\nCommands:");
  for (size_t i = 0; i < COUNT_OF(commands); i++)
    printf("  %-11s %s\n", commands[i]->name, commands[i]->summary);
  puts("\nEach has a --help of its own. With no command, serve runs.\n");
}

// A first argument that is no command belongs to serve, if it can be a flag or a file.
static bool find_command(const char *word, const struct command **command, struct error *error) {
  struct choices choices = {.given = word};
  for (size_t i = 0; i < COUNT_OF(commands); i++) {
    if (!strcmp(word, commands[i]->name))
      *command = commands[i];
    choices_add(&choices, commands[i]->name);
  }
  return *command || word[0] == '-' || strpbrk(word, "./") || !access(word, F_OK) ||
         REFUSE_CHOICE(&choices, "command", error);
}

// Left to itself, glibc raises these limits after large scenes, until each thread's heap may keep
// 64 MB that is no longer used.
static void limit_heap_slack(void) {
  mallopt(M_MMAP_THRESHOLD, 2 << 20);
  mallopt(M_TRIM_THRESHOLD, 4 << 20);
}

int main(int count, char **arguments) {
  signal(SIGPIPE, SIG_IGN);
  signal(SIGXFSZ, SIG_IGN); // a file at its size limit is then an error like a full disk
  // libnats frees a part of OpenSSL when it closes, which OpenSSL would free again at exit.
  OPENSSL_init_crypto(OPENSSL_INIT_NO_ATEXIT, NULL);
  limit_heap_slack();
  watchdog_remember(arguments);
  if (count == 2 && !strcmp(arguments[1], "--version")) {
    puts("fieldcast " FIELDCAST_VERSION);
    return EXIT_DONE;
  }
  const struct command *named = NULL;
  struct error error = {0};
  struct options options = {0};
  enum exit_status status = EXIT_USAGE;
  if (count < 2 || find_command(arguments[1], &named, &error)) {
    const struct command *command = named ? named : &serve_command;
    int skipped = named ? 2 : 1;
    if (options_parse(&options, command, count - skipped, arguments + skipped, &error))
      status = options.help ? EXIT_DONE : command->run(&options, &error);
    if (status == EXIT_DONE && options.help) {
      if (!named)
        print_overview();
      options_print_help(command);
    }
  }
  if (status != EXIT_DONE)
    log_error("%s", error.message);
  if (status == EXIT_USAGE)
    log_info("See: fieldcast %s%s--help", named ? named->name : "", named ? " " : "");
  options_free(&options);
  return (int)status;
}
