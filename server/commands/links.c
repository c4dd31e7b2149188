#include "server/commands/links.h"

#include "server/control/qr_code.h"
#include "sim/support/log.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

// systemd names the stream that it has joined to the journal.
static bool output_is_logged(void) {
  const char *journal = getenv("JOURNAL_STREAM");
  struct stat status;
  char own[64] = "";
  if (!fstat(fileno(stdout), &status))
    snprintf(own, sizeof own, "%ju:%ju", (uintmax_t)status.st_dev, (uintmax_t)status.st_ino);
  return journal && !strcmp(journal, own);
}

void links_append_base(const struct hosting *hosting, struct bytes *link) {
  bytes_print(link, "http%s://%s/", hosting->options->certificate ? "s" : "",
              address_for_links(&hosting->address).text);
}

void links_append_token(const char *token, struct bytes *link) {
  bytes_print(link, "%s", *token ? "#token=" : "");
  for (; *token; token++)
    bytes_print(link, isalnum((unsigned char)*token) || strchr("-_.~", *token) ? "%c" : "%%%02X",
                *token);
}

static void print_link(const struct hosting *hosting, const char *purpose, const char *page,
                       const char *token, bool with_code) {
  struct bytes link = {0};
  links_append_base(hosting, &link);
  bytes_print(&link, "%s", page);
  links_append_token(token, &link);
  printf("  %-11s %s\n", purpose, (char *)link.data);
  if (with_code) {
    putchar('\n');
    qr_code_print((char *)link.data);
  }
  bytes_free(&link);
}

void links_print(const struct hosting *hosting) {
  const struct tokens *tokens = &hosting->tokens;
  const char *host = hosting->address.host;
  bool only_here = !strncmp(host, "127.", 4) || !strcmp(host, "::1") || !strcmp(host, "localhost");
  log_info("listening on %s", address_for_links(&hosting->address).text);
  if (output_is_logged()) {
    if (hosting->state_folder[0])
      log_info("the tokens for links are in %s/tokens.json", hosting->state_folder);
    return;
  }
  putchar('\n');
  print_link(hosting, "Open", "", tokens->guest, false);
  if (tokens->guest[0]) { // an edge does not know them
    print_link(hosting, "Projectors", "projector", tokens->projector, false);
    print_link(hosting, "Operator", "control", tokens->operator_token, false);
    print_link(hosting, "Guests", "control", tokens->guest, !only_here);
  }
  putchar('\n');
  fflush(stdout);
}
