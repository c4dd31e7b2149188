// The server's own certificate for HTTPS, kept in the state folder. It is signed by an authority
// that is made once, so that a tablet which trusts that still does after a renewal or a change of
// address.
#pragma once

#include "protocol/support/file.h"

struct own_certificate {
  char path[PATH_CAPACITY]; // one PEM file, with the certificate and its key
  struct bytes authority;   // its certificate alone, in PEM form
};

// Makes what is missing, and renews a certificate that has under a year left, or lacks one of this
// machine's private addresses. On failure there is nothing to free.
bool own_certificate_load(struct own_certificate *own, const char *state_folder,
                          struct error *error);
void own_certificate_free(struct own_certificate *own);
