#include "server/commands/links.h"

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

// In the fragment, a token reaches the page but no server's or proxy's log.
static void print_link(const char *purpose, bool secure, const char *address, const char *page,
                       const char *token) {
  printf("  %-10s http%s://%s/%s%s", purpose, secure ? "s" : "", address, page,
         *token ? "#token=" : "");
  for (; *token; token++)
    printf(isalnum((unsigned char)*token) || strchr("-_.~", *token) ? "%c" : "%%%02X", *token);
  putchar('\n');
}

void links_print(const struct hosting *hosting) {
  struct address_text address = address_for_links(&hosting->address);
  log_info("listening on %s", address.text);
  if (output_is_logged()) {
    if (hosting->state_folder[0])
      log_info("the tokens for links are in %s/tokens.json", hosting->state_folder);
    return;
  }
  putchar('\n');
  print_link("Open", hosting->options->certificate, address.text, "", hosting->tokens.guest);
  putchar('\n');
  fflush(stdout);
}
