#include "server/cli/flags.h"

#include "protocol/support/choices.h"
#include "protocol/support/memory.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum flag_kind { SWITCH, TEXT, LIST, COUNT };

struct flag {
  const char *name, *value;
  size_t offset;
  enum flag_kind kind;
  const char *commands; // names with a space after each; NULL for all
  const char *help;
  uint64_t low, high;
  bool required;
};

#define AT(member) offsetof(struct options, member)
#define RUNNERS "serve simulate "
#define SERVERS "serve replay edge "
#define MANY 1000000000000

static const struct flag flags[] = {
    {"--ticks", "N", AT(ticks), COUNT, "simulate ", "How many ticks to run", 0, MANY, true},
    {"--frames", "N", AT(frames), COUNT, "tap ", "How many frames to take", 1, MANY, true},
    {"--nats", "URL", AT(nats), TEXT, "edge ",
     "The NATS server that carries the show, as nats://[USER:PASSWORD@]HOST:PORT",
     .required = true},
    {"--out", "MODEL.obj", AT(out), TEXT, "inflate ",
     "Write the model here, and its material and colours beside it", .required = true},
    {"--size", "WIDTHxHEIGHT", AT(size), TEXT, "scan ", "The projector's pixels", .required = true},
    {"--out", "MAP.npy", AT(out), TEXT, "scan ",
     "Write the projector's x and y for each of the camera's pixels here", .required = true},
    {"--scene", "NAME", AT(scene.scene), TEXT, RUNNERS, "Start with this scene"},
    {"--model", "FILE", AT(scene.model), TEXT, RUNNERS,
     "Put this model in place of the scene's own, scaled to fit"},
    {"--up", "AXIS", AT(scene.up), TEXT, RUNNERS,
     "Turn this axis of the model upwards: x, y, z, -x, -y or -z"},
    {"--terrain", "FILE", AT(scene.terrain), TEXT, RUNNERS,
     "Put this elevation file in place of the scene's terrain, scaled to fit"},
    {"--room", "FILE", AT(room), TEXT, RUNNERS,
     "Take the room from this file: Fieldcast's own format, SGCT's, or MPCDI"},
    {"--set", "PATH=VALUE", AT(scene.settings), LIST, RUNNERS,
     "Set a parameter, such as ripples.speed=0.8; may be repeated"},
    {"--quality", "LEVEL", AT(scene.quality), TEXT, "serve ",
     "Sizes of the scenes: low, medium, high, ultra, or auto to suit this machine (auto)"},
    {"--quality", "LEVEL", AT(scene.quality), TEXT, "simulate ",
     "Sizes of the scenes: low, medium, high or ultra (medium; low with no GPU)"},
    {"--seed", "N", AT(seed), COUNT, RUNNERS, "Seed for all that is random (1)", 0, UINT64_MAX},
    {"--rate", "N", AT(rate), COUNT, RUNNERS, "Ticks a second (60)", 1, 1000},
    {"--device", "WHICH", AT(device), TEXT, RUNNERS,
     "GPU by number, /dev/dri path or part of its name, or \"software\""},
    {"--wait-for-gpu", "SECONDS", AT(gpu_wait), COUNT, "serve ",
     "Wait so long for a card whose driver is not ready (0)", 0, 3600},
    {"--listen", "HOST:PORT", AT(listen), TEXT, SERVERS,
     "Where to listen (127.0.0.1:8080); port 0 takes a free one"},
    {"--lan", NULL, AT(lan), SWITCH, SERVERS,
     "Listen on every interface, with HTTPS too on port 8443"},
    {"--https", "HOST:PORT", AT(https), TEXT, SERVERS,
     "Serve HTTPS here as well, with a certificate of its own or that of --tls-cert"},
    {"--state", "DIR", AT(state), TEXT, "serve replay ",
     "Folder for what lasts between runs (~/.local/state/fieldcast)"},
    {"--state", "DIR", AT(state), TEXT, "simulate ",
     "Read and keep paintings and caches in this folder (none)"},
    {"--private", NULL, AT(private_stream), SWITCH, SERVERS, "Viewers need a token too"},
    {"--allow-host", "NAME", AT(hosts), LIST, SERVERS,
     "Answer to this host name too, as behind a proxy; may be repeated"},
    {"--allow-origin", "URL", AT(origins), LIST, SERVERS,
     "Let pages of this origin connect; may be repeated"},
    {"--tls-cert", "FILE", AT(certificate), TEXT, SERVERS,
     "Serve HTTPS with this certificate chain (PEM)"},
    {"--tls-key", "FILE", AT(key), TEXT, SERVERS, "The certificate's private key (PEM)"},
    {"--max-clients", "N", AT(client_limit), COUNT, SERVERS, "Viewers and guests at once (2000)", 1,
     60000},
    {"--max-per-address", "N", AT(address_limit), COUNT, SERVERS,
     "Those from one address (250; no limit for loopback)", 1, 60000},
    {"--osc", "HOST:PORT", AT(osc), TEXT, "serve ",
     "Take OSC on this UDP port, and answer OSCQuery. Needs no token"},
    {"--tuio", "HOST:PORT", AT(tuio), TEXT, "serve ",
     "Take TUIO touches on this UDP port. Needs no token"},
    {"--osc-out", "HOST:PORT", AT(osc_receivers), LIST, "serve ",
     "Send people, touches and changes of scene there by OSC; may be repeated"},
    {"--record", "FILE", AT(record), TEXT, "serve ",
     "Record the stream, adding to the file if it is a recording already"},
    {"--nats", "URL", AT(nats), TEXT, "serve ",
     "Publish the stream to this NATS server, for edges"},
    {"--nats-subject", "NAME", AT(nats_subject), TEXT, "serve edge ",
     "Tells shows on one NATS server apart (fieldcast)"},
    {"--watchdog", "SECONDS", AT(watchdog), COUNT, "serve ",
     "Start again after so long with no frame (20); 0 for never", 0, 86400},
    {"--loop", NULL, AT(loop), SWITCH, "replay ", "Start again at the end"},
    {"--from", "SECONDS", AT(from), COUNT, "replay ", "Start this far in", 0, MANY},
    {"--token", "TOKEN", AT(token), TEXT, "tap ",
     "For a private show; FIELDCAST_GUEST_TOKEN is used otherwise"},
    {"--projector", "NAME", AT(projector), TEXT, "tap ",
     "Take only the parts of pictures that this projector sees"},
    {"--video", NULL, AT(video), SWITCH, "tap ", "Take pictures as video, at its largest size"},
    {"--events", "FILE", AT(events), TEXT, "simulate ",
     "Apply these events: JSON Lines, each with a tick"},
    {"--every", "K", AT(every), COUNT, "simulate ",
     "With --out, write tick 0 and every Kth (the first and last)", 1, MANY},
    {"--out", "DIR", AT(out), TEXT, "simulate tap ", "Write the arrays here as NumPy files"},
    {"--json", NULL, AT(json), SWITCH, "doctor simulate tap check inflate scan ",
     "Print the result as one JSON object"},
    {"--help", NULL, AT(help), SWITCH, NULL, "Show this help"},
};

static bool applies(const struct flag *flag, const struct command *command) {
  return !flag->commands || strstr(flag->commands, command->name) ||
         (command->flags_of && strstr(flag->commands, command->flags_of));
}

static const struct flag *find_flag(const struct command *command, const char *name,
                                    struct error *error) {
  struct choices choices = {.given = name};
  for (const struct flag *flag = flags; flag < flags + COUNT_OF(flags); flag++) {
    if (!applies(flag, command))
      continue;
    if (!strcmp(flag->name, name))
      return flag;
    choices_add(&choices, flag->name);
  }
  choices_explain(&choices, "flag", error);
  return NULL;
}

static bool read_count(const struct flag *flag, const char *value, uint64_t *count,
                       struct error *error) {
  errno = 0;
  *count = strtoull(value, NULL, 10);
  return (!errno && !value[strspn(value, "0123456789")] && *count >= flag->low &&
          *count <= flag->high) ||
         REFUSE(error, ERROR_BAD_VALUE,
                "%s takes a whole number from %" PRIu64 " to %" PRIu64 ", not \"%s\"", flag->name,
                flag->low, flag->high, value);
}

static bool read_flag(struct options *options, const struct flag *flag, const char *value,
                      struct error *error) {
  void *member = (char *)options + flag->offset;
  if (flag->kind == SWITCH) {
    *(bool *)member = true;
    return !value || REFUSE(error, ERROR_BAD_VALUE, "%s takes no value", flag->name);
  }
  if (!value || !value[0] || !strncmp(value, "--", 2))
    return REFUSE(error, ERROR_MISSING_FIELD, "%s needs %s after it", flag->name, flag->value);
  if (flag->kind == COUNT)
    return read_count(flag, value, member, error);
  if (flag->kind == LIST) {
    struct text_list *list = member;
    list->items = reallocate(list->items, list->count + 1, sizeof(char *));
    member = &list->items[list->count++];
  }
  *(const char **)member = value;
  return true;
}

static bool check_complete(const struct options *options, const struct command *command,
                           const bool *given, struct error *error) {
  if (!options->operand && command->operand[0] && command->operand[0] != '[')
    return REFUSE(error, ERROR_MISSING_FIELD, "%s needs %s", command->name, command->operand);
  for (size_t i = 0; i < COUNT_OF(flags); i++)
    if (flags[i].required && applies(&flags[i], command) && !given[i])
      return REFUSE(error, ERROR_MISSING_FIELD, "%s needs %s %s", command->name, flags[i].name,
                    flags[i].value);
  return true;
}

bool options_parse(struct options *options, const struct command *command, int count,
                   char *const *arguments, struct error *error) {
  *options = (struct options){.seed = 1, .rate = 60, .watchdog = 20, .nats_subject = "fieldcast"};
  bool given[COUNT_OF(flags)] = {0};
  for (int i = 0; i < count; i++) {
    const char *argument = strcmp(arguments[i], "-h") ? arguments[i] : "--help";
    if (argument[0] != '-') {
      if (options->operand || !command->operand[0])
        return REFUSE(error, ERROR_BAD_VALUE, "unexpected \"%s\"; a path with spaces needs quotes",
                      argument);
      options->operand = argument;
      continue;
    }
    const char *equals = strchr(argument, '=');
    char name[64];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(argument, "="), argument);
    const struct flag *flag = find_flag(command, name, error);
    if (!flag)
      return false;
    const char *value = equals                                  ? equals + 1
                        : flag->kind != SWITCH && i + 1 < count ? arguments[++i]
                                                                : NULL;
    if (!read_flag(options, flag, value, error))
      return false;
    given[flag - flags] = true;
  }
  return options->help || check_complete(options, command, given, error);
}

void options_free(struct options *options) {
  for (size_t i = 0; i < COUNT_OF(flags); i++)
    if (flags[i].kind == LIST)
      free(((struct text_list *)((char *)options + flags[i].offset))->items);
}

void options_print_help(const struct command *command) {
  printf("Usage: fieldcast %s%s%s", command->name, command->operand[0] ? " " : "",
         command->operand);
  for (const struct flag *flag = flags; flag < flags + COUNT_OF(flags); flag++)
    if (flag->required && applies(flag, command))
      printf(" %s %s", flag->name, flag->value);
  printf(" [FLAGS]\n\n%s.\n\n", command->summary);
  for (const struct flag *flag = flags; flag < flags + COUNT_OF(flags); flag++)
    if (applies(flag, command))
      printf("  %s %-*s %s\n", flag->name, 23 - (int)strlen(flag->name),
             flag->value ? flag->value : "", flag->help);
  printf("\nExample: %s\n", command->example);
}
