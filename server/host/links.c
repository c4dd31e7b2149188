#include "server/host/links.h"

#include "protocol/support/log.h"
#include "server/host/qr_code.h"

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

void links_append_base(const struct host *host, struct bytes *link) {
  bytes_print(link, "http%s://%s/", host->options->certificate ? "s" : "",
              address_for_links(&host->address).text);
}

void links_append_token(const char *token, struct bytes *link) {
  bytes_print(link, "%s", *token ? "#token=" : "");
  for (; *token; token++)
    bytes_print(link, isalnum((unsigned char)*token) || strchr("-_.~", *token) ? "%c" : "%%%02X",
                *token);
}

static void print_link(const struct host *host, const char *purpose, const char *page,
                       const char *token, bool with_code) {
  struct bytes link = {0};
  links_append_base(host, &link);
  bytes_print(&link, "%s", page);
  links_append_token(token, &link);
  printf("  %-11s %s\n", purpose, (char *)link.data);
  if (with_code) {
    putchar('\n');
    qr_code_print((char *)link.data);
  }
  bytes_free(&link);
}

void links_print(const struct host *host) {
  const struct tokens *tokens = &host->tokens;
  const char *name = host->address.host;
  bool only_here = !strncmp(name, "127.", 4) || !strcmp(name, "::1") || !strcmp(name, "localhost");
  log_info("listening on %s", address_for_links(&host->address).text);
  if (output_is_logged()) {
    if (host->state_folder[0])
      log_info("the tokens for links are in %s/tokens.json", host->state_folder);
    return;
  }
  putchar('\n');
  print_link(host, "Open", "", tokens->guest, false);
  if (tokens->guest[0]) { // an edge does not know them
    print_link(host, "Projectors", "projector", tokens->projector, false);
    print_link(host, "Operator", "control", tokens->operator_token, false);
    print_link(host, "Guests", "control", tokens->guest, !only_here);
  }
  putchar('\n');
  fflush(stdout);
}
