#include "protocol/support/embedded.h"
#include "server/cli/commands.h"

#include <assert.h>
#include <stdio.h>

extern const struct embedded_file embedded_pages[];

static enum exit_status print_notices(const struct options *options, struct error *error) {
  (void)options, (void)error;
  const struct embedded_file *notices = embedded_find(embedded_pages, "notices.txt");
  assert(notices);
  fputs(notices->data, stdout);
  return EXIT_DONE;
}

const struct command notices_command = {
    "notices", "", "Print the notices and licences of other people's code in this program",
    "fieldcast notices > NOTICES.txt", print_notices};
